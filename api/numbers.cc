#include "api/numbers.h"

#include <cstring>
#include <dragonbox/dragonbox_to_chars.h>
#include <fast_float/fast_float.h>

const char *api_read_double(const char *begin, const char *end, double *value) {
    auto result = fast_float::from_chars(begin, end, *value);
    return result.ec == std::errc::invalid_argument ? nullptr : result.ptr;
}

/* Dragonbox always writes d.dddEx. The point is moved here for the magnitudes that people read without an exponent. */
char *api_write_double(double value, char *out) {
    constexpr int MOST_DIGITS = 17;
    char text[API_DOUBLE_ROOM] = {0};
    *out = '-';
    out += value < 0;
    char *end = jkj::dragonbox::to_chars_n(value < 0 ? -value : value + 0.0, text), *mark = end - 2;
    while (*mark != 'E')
        mark--;
    int exponent = 0, fraction_digits = mark == text + 1 ? 0 : static_cast<int>(mark - text) - 2;
    for (const char *digit = mark + 1 + (mark[1] == '-'); digit < end; digit++)
        exponent = 10 * exponent + (*digit - '0');

    if (mark[1] == '-' && exponent <= 5) {
        std::memcpy(out, "0.000000", 8);
        out[exponent + 1] = text[0];
        std::memcpy(out + exponent + 2, text + 2, MOST_DIGITS);
        return out + exponent + 2 + fraction_digits;
    }
    if (mark[1] == '-' || exponent >= MOST_DIGITS - 1) {
        *mark = 'e';
        std::memcpy(out, text, API_DOUBLE_LENGTH);
        return out + (end - text);
    }
    std::memset(text + 2 + fraction_digits, '0', MOST_DIGITS);
    out[0] = text[0];
    std::memcpy(out + 1, text + 2, MOST_DIGITS);
    if (fraction_digits <= exponent)
        return out + 1 + exponent;
    out[exponent + 1] = '.';
    std::memcpy(out + exponent + 2, text + 2 + exponent, MOST_DIGITS);
    return out + 2 + fraction_digits;
}
