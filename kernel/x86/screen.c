#include "x86/screen.h"

#include "x86/instructions.h"

/* VGA mode 3, as the BIOS leaves it: a cell is a character and its colours. */
#define CELLS ((uint16_t *)0xb8000)
#define COLUMNS 80
#define ROWS 25
#define GREY_ON_BLACK 0x0700
#define TAB_STOP 8
#define CRTC_INDEX 0x3d4
#define CRTC_DATA 0x3d5
#define CURSOR_HIGH 0x0e
#define CURSOR_LOW 0x0f

/* The 8042 controller, which translates to scan code set 1. */
#define KEYBOARD_DATA 0x60
#define KEYBOARD_STATUS 0x64
#define HAS_DATA 0x01
#define FROM_MOUSE 0x20
#define KEY_RELEASED 0x80
#define KEY_CONTROL 0x1d
#define KEY_LEFT_SHIFT 0x2a
#define KEY_RIGHT_SHIFT 0x36

static int cursor;

static void clear_from(int cell)
{
    for (; cell < ROWS * COLUMNS; cell++)
        CELLS[cell] = GREY_ON_BLACK | ' ';
}

void screen_init(void)
{
    clear_from(0);
}

static void put(unsigned char byte)
{
    if (byte == '\n')
        cursor = ROUND_UP(cursor + 1, COLUMNS);
    else if (byte == '\t')
        cursor = ROUND_UP(cursor + 1, TAB_STOP);
    else if (byte == '\r')
        cursor = ROUND_DOWN(cursor, COLUMNS);
    else if (byte == '\b')
        cursor -= cursor > 0;
    else
        CELLS[cursor++] = GREY_ON_BLACK | byte;
    if (cursor == ROWS * COLUMNS) {
        cursor -= COLUMNS;
        memmove(CELLS, CELLS + COLUMNS, cursor * sizeof *CELLS);
        clear_from(cursor);
    }
}

void screen_write(const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        put(bytes[i]);
    port_write(CRTC_INDEX, CURSOR_HIGH);
    port_write(CRTC_DATA, cursor >> 8);
    port_write(CRTC_INDEX, CURSOR_LOW);
    port_write(CRTC_DATA, cursor);
}

int keyboard_read(void)
{
    static const char characters[2][KEY_RELEASED] = {
        "\0\0001234567890-=\b\tqwertyuiop[]\n\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ",
        "\0\0!@#$%^&*()_+\b\tQWERTYUIOP{}\n\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ",
    };
    static bool is_down[KEY_RELEASED];
    /* With no controller, every bit reads as 1. */
    for (uint8_t status; (status = port_read(KEYBOARD_STATUS)) != 0xff && (status & HAS_DATA);) {
        uint8_t code = port_read(KEYBOARD_DATA), key = code & ~KEY_RELEASED;
        if (status & FROM_MOUSE)
            continue;
        is_down[key] = code == key;
        char character = characters[is_down[KEY_LEFT_SHIFT] || is_down[KEY_RIGHT_SHIFT]][key];
        if (is_down[key] && character)
            return is_down[KEY_CONTROL] ? character % ' ' : character;
    }
    return -1;
}
