/* Dates, and their text in the C locale. The local time zone is UTC. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "c/internal.h"

#define SECONDS_PER_DAY (24 * 60 * 60)
#define EPOCH_YEAR 1970
#define EPOCH_WEEKDAY 4 /* a Thursday */
#define TM_YEAR_BASE 1900
#define ASCTIME_SIZE 26

static const char *const weekdays[] = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                       "Thursday", "Friday", "Saturday"};
static const char *const months[] = {"January",   "February", "March",    "April",
                                     "May",       "June",     "July",     "August",
                                     "September", "October",  "November", "December"};

static int64_t floor_divide(int64_t value, int unit)
{
    return value / unit - (value % unit < 0);
}

static int modulo(int64_t value, int unit)
{
    return (int)(value - floor_divide(value, unit) * unit);
}

static int64_t leap_years_through(int64_t year)
{
    return floor_divide(year, 4) - floor_divide(year, 100) + floor_divide(year, 400);
}

/* The days from the epoch to the first of a month. Months count from 0, and may run into other
 * years. */
static int64_t days_until(int64_t year, int month)
{
    static const short before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    year += floor_divide(month, 12);
    month = modulo(month, 12);
    int64_t leap_days =
        leap_years_through(month > 1 ? year : year - 1) - leap_years_through(EPOCH_YEAR - 1);
    return (year - EPOCH_YEAR) * 365 + leap_days + before[month];
}

static int64_t seconds_of(const struct tm *date)
{
    int64_t days =
        days_until((int64_t)date->tm_year + TM_YEAR_BASE, date->tm_mon) + date->tm_mday - 1;
    return ((days * 24 + date->tm_hour) * 60 + date->tm_min) * 60 + date->tm_sec;
}

static struct tm *date_of(time_t time, const char *zone, struct tm *date)
{
    int days = (int)floor_divide(time, SECONDS_PER_DAY), seconds = modulo(time, SECONDS_PER_DAY);
    int year = EPOCH_YEAR + days / 365 + 1, month = 11;
    while (days_until(year, 0) > days)
        year--;
    while (days_until(year, month) > days)
        month--;
    *date = (struct tm){
        .tm_sec = seconds % 60,
        .tm_min = seconds / 60 % 60,
        .tm_hour = seconds / (60 * 60),
        .tm_mday = days - (int)days_until(year, month) + 1,
        .tm_mon = month,
        .tm_year = year - TM_YEAR_BASE,
        .tm_wday = modulo(days + EPOCH_WEEKDAY, 7),
        .tm_yday = days - (int)days_until(year, 0),
        .tm_zone = zone,
    };
    return date;
}

/* One of each for all threads, as on Linux. */
static struct tm shared_date;
static char shared_text[ASCTIME_SIZE];

PUBLIC struct tm *gmtime_r(const time_t *restrict time, struct tm *restrict date)
{
    return date_of(*time, "GMT", date);
}

PUBLIC struct tm *localtime_r(const time_t *restrict time, struct tm *restrict date)
{
    return date_of(*time, "UTC", date);
}

PUBLIC struct tm *gmtime(const time_t *time)
{
    return date_of(*time, "GMT", &shared_date);
}

PUBLIC struct tm *localtime(const time_t *time)
{
    return date_of(*time, "UTC", &shared_date);
}

PUBLIC time_t mktime(struct tm *date)
{
    int64_t seconds = seconds_of(date);
    if (seconds != (time_t)seconds)
        return posix_result(-EOVERFLOW);
    date_of((time_t)seconds, "UTC", date);
    return (time_t)seconds;
}

ALIAS(timegm, mktime);

PUBLIC double difftime(time_t later, time_t earlier)
{
    return (double)later - (double)earlier;
}

/* Text on its way into a buffer. `length` goes on counting when the buffer is full. */
struct writer {
    char *buffer;
    size_t size, length;
    char flag; /* of the current conversion: '-', '_', '0', '^' or none */
};

static void put_text(struct writer *out, const char *text, size_t limit)
{
    for (; *text && limit; text++, limit--, out->length++)
        if (out->length < out->size)
            out->buffer[out->length] = (char)(out->flag == '^' ? toupper(*text) : *text);
}

static void put_name(struct writer *out, const char *const names[], size_t count, size_t index,
                     bool whole)
{
    put_text(out, index < count ? names[index] : "?", whole ? SIZE_MAX : 3);
}

/* The year to which a date's week belongs in ISO 8601, and the week's number. Its Thursday decides.
 */
static int iso_week(const struct tm *date, int *year)
{
    *year = date->tm_year + TM_YEAR_BASE;
    int64_t thursday = days_until(*year, 0) + date->tm_yday - modulo(date->tm_wday - 1, 7) + 3;
    *year += (thursday >= days_until(*year + 1, 0)) - (thursday < days_until(*year, 0));
    return (int)(thursday - days_until(*year, 0)) / 7 + 1;
}

static bool put_number(struct writer *out, char letter, const struct tm *date)
{
    int year = date->tm_year + TM_YEAR_BASE, week_year, week = iso_week(date, &week_year);
    int hour = (date->tm_hour + 11) % 12 + 1, since_monday = modulo(date->tm_wday - 1, 7);
    const struct {
        char letter, padding, width;
        long value;
    } numbers[] = {
        {'C', '0', 2, year / 100},
        {'d', '0', 2, date->tm_mday},
        {'e', '_', 2, date->tm_mday},
        {'g', '0', 2, week_year % 100},
        {'G', '0', 1, week_year},
        {'H', '0', 2, date->tm_hour},
        {'I', '0', 2, hour},
        {'j', '0', 3, date->tm_yday + 1},
        {'k', '_', 2, date->tm_hour},
        {'l', '_', 2, hour},
        {'m', '0', 2, date->tm_mon + 1},
        {'M', '0', 2, date->tm_min},
        {'s', '0', 1, (long)seconds_of(date)},
        {'S', '0', 2, date->tm_sec},
        {'u', '0', 1, since_monday + 1},
        {'U', '0', 2, (date->tm_yday + 7 - date->tm_wday) / 7},
        {'V', '0', 2, week},
        {'w', '0', 1, date->tm_wday},
        {'W', '0', 2, (date->tm_yday + 7 - since_monday) / 7},
        {'y', '0', 2, year % 100},
        {'Y', '0', 1, year},
    };
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (numbers[i].letter != letter)
            continue;
        char text[sizeof "-2147483648"];
        int padding = out->flag && out->flag != '^' ? out->flag : numbers[i].padding;
        snprintf(text, sizeof text, padding == '0' ? "%0*ld" : "%*ld",
                 padding == '-' ? 0 : numbers[i].width, numbers[i].value);
        put_text(out, text, SIZE_MAX);
        return true;
    }
    return false;
}

/* The format that a conversion is short for, or NULL. */
static const char *expansion(char letter, const struct tm *date)
{
    static const char *const fixed[] = {
        "c%a %b %e %H:%M:%S %Y",
        "D%m/%d/%y",
        "F%Y-%m-%d",
        "h%b",
        "n\n",
        "r%I:%M:%S %p",
        "R%H:%M",
        "t\t",
        "T%H:%M:%S",
        "x%m/%d/%y",
        "X%H:%M:%S",
        "z+0000",
    };
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        if (fixed[i][0] == letter)
            return fixed[i] + 1;
    if (letter == 'p')
        return date->tm_hour < 12 ? "AM" : "PM";
    if (letter == 'P')
        return date->tm_hour < 12 ? "am" : "pm";
    return letter == 'Z' ? (date->tm_zone ? date->tm_zone : "UTC") : NULL;
}

static void put_date(struct writer *out, const char *format, const struct tm *date, bool upper_case)
{
    for (; *format; format++) {
        const char *start = format;
        out->flag = upper_case ? '^' : 0;
        if (*format != '%' || !format[1] || *++format == '%') {
            put_text(out, format, 1);
            continue;
        }
        if (format[1] && strchr("-_0^", *format))
            out->flag = *format++;
        format += format[1] && strchr("EO", *format);
        if (tolower(*format) == 'a')
            put_name(out, weekdays, COUNT_OF(weekdays), date->tm_wday, *format == 'A');
        else if (tolower(*format) == 'b')
            put_name(out, months, COUNT_OF(months), date->tm_mon, *format == 'B');
        else if (expansion(*format, date))
            put_date(out, expansion(*format, date), date, out->flag == '^' && *format != 'P');
        else if (!put_number(out, *format, date))
            put_text(out, start, format + 1 - start);
    }
}

static size_t format_date(char *buffer, size_t size, const char *format, const struct tm *date)
{
    struct writer out = {buffer, size, .length = 0};
    put_date(&out, format, date, false);
    if (out.length >= size)
        return 0;
    buffer[out.length] = '\0';
    return out.length;
}

PUBLIC size_t strftime(char *restrict buffer, size_t size, const char *restrict format,
                       const struct tm *restrict date)
{
    return format_date(buffer, size, format, date);
}

static char *describe(const struct tm *date, char *buffer)
{
    if (format_date(buffer, ASCTIME_SIZE, "%c\n", date))
        return buffer;
    errno = EOVERFLOW;
    return NULL;
}

PUBLIC char *asctime_r(const struct tm *restrict date, char *restrict buffer)
{
    return describe(date, buffer);
}

PUBLIC char *asctime(const struct tm *date)
{
    return describe(date, shared_text);
}

PUBLIC char *ctime_r(const time_t *restrict time, char *restrict buffer)
{
    return describe(date_of(*time, "UTC", &(struct tm){0}), buffer);
}

PUBLIC char *ctime(const time_t *time)
{
    return describe(date_of(*time, "UTC", &shared_date), shared_text);
}
