/* The classes of ASCII characters. Any other value, EOF included, is in none. */
#include <ctype.h>

#include "c/internal.h"

#define CASE_BIT ('a' - 'A')

static bool within(int character, int first, int last)
{
    return character >= first && character <= last;
}

static bool is_letter(int character)
{
    return within(character | CASE_BIT, 'a', 'z');
}

PUBLIC int isascii(int character)
{
    return within(character, 0, 0x7f);
}

PUBLIC int isdigit(int character)
{
    return within(character, '0', '9');
}

PUBLIC int islower(int character)
{
    return within(character, 'a', 'z');
}

PUBLIC int isupper(int character)
{
    return within(character, 'A', 'Z');
}

PUBLIC int isalpha(int character)
{
    return is_letter(character);
}

PUBLIC int isalnum(int character)
{
    return is_letter(character) || within(character, '0', '9');
}

PUBLIC int isxdigit(int character)
{
    return within(character, '0', '9') || within(character | CASE_BIT, 'a', 'f');
}

PUBLIC int isblank(int character)
{
    return character == ' ' || character == '\t';
}

PUBLIC int isspace(int character)
{
    return character == ' ' || within(character, '\t', '\r');
}

PUBLIC int iscntrl(int character)
{
    return within(character, 0, 0x1f) || character == 0x7f;
}

PUBLIC int isprint(int character)
{
    return within(character, ' ', '~');
}

PUBLIC int isgraph(int character)
{
    return within(character, '!', '~');
}

PUBLIC int ispunct(int character)
{
    return within(character, '!', '~') && !is_letter(character) && !within(character, '0', '9');
}

PUBLIC int toascii(int character)
{
    return character & 0x7f;
}

PUBLIC int tolower(int character)
{
    return is_letter(character) ? character | CASE_BIT : character;
}

PUBLIC int toupper(int character)
{
    return is_letter(character) ? character & ~CASE_BIT : character;
}
