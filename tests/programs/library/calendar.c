/* Random times through gmtime, mktime and strftime. */
#include <time.h>

#include "dice.h"

int main(int argc, char **argv)
{
    for (int rounds = begin(argv); rounds; rounds--) {
        time_t time = (int32_t)(bits() >> 32) / 10 * 9;
        struct tm date = *gmtime(&time);
        if (below(2)) { /* the weeks around a new year are the hard ones */
            date.tm_mon = 0;
            date.tm_mday = below(14) - 6;
        } else {
            date.tm_mon += below(40) - 20;
            date.tm_sec -= below(200000);
        }
        time = mktime(&date);
        char text[400] = "";
        size_t length =
            strftime(text, below(20) ? sizeof text : 30,
                     "%a %A %b %B %c %C %d %D %e %F %g %G %h %H %I %j %k %l %m %M %p %P %r %R %s "
                     "%S %T %u %U %V %w %W %x %X %y %Y %z %Z %% %-d %_m %0e %^a %^c %Ey %q",
                     &date);
        printf("%d %zu %s %s", (int)time, length, length ? text : "", ctime(&time));
    }
}
