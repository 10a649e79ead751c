#include "api/numbers.h"

#include <charconv>
#include <cmath>
#include <cstring>
#include <dragonbox/dragonbox.h>
#include <fast_float/fast_float.h>

/* The sign is taken here, without a branch: in a matrix it cannot be predicted. */
__attribute__((flatten)) const char *api_read_double(const char *begin, const char *end, double *value) {
    bool negative = begin < end && *begin == '-';
    begin += negative;
    if (begin < end && *begin == '-')
        return nullptr;
    auto result = fast_float::from_chars(begin, end, *value);
    if (result.ec == std::errc::invalid_argument)
        return nullptr;
    static const double SIGNS[] = {1, -1};
    *value *= SIGNS[negative];
    return result.ptr;
}

__attribute__((flatten)) size_t api_read_run(const char **text, const char *end, double *values, size_t room) {
    const char *at = *text;
    size_t count = 0;
    for (; count < room && end - at > 2 && *at == ','; count++) {
        const char *next = api_read_double(at + 1 + (at[1] == ' '), end, &values[count]);
        if (!next || !std::isfinite(values[count]))
            break;
        at = next;
    }
    *text = at;
    return count;
}

namespace {

constexpr int MOST_DIGITS = 17;

struct tables {
    uint64_t powers[MOST_DIGITS + 1]; /* of ten */
    char groups[10000][4];            /* "0000" to "9999" */
};

constexpr tables make_tables() noexcept {
    tables t{{1}, {}};
    for (int k = 1; k <= MOST_DIGITS; k++)
        t.powers[k] = 10 * t.powers[k - 1];
    for (int k = 0; k < 10000; k++)
        for (int place = 3, rest = k; place >= 0; place--, rest /= 10)
            t.groups[k][place] = static_cast<char>('0' + rest % 10);
    return t;
}

constexpr tables TABLES = make_tables();

int digit_count(uint64_t number) {
    int estimate = (64 - __builtin_clzll(number)) * 1233 >> 12; /* 1233/4096 is just under log₁₀ 2 */
    return estimate + (number >= TABLES.powers[estimate]);
}

/* Writes the `count` digits of a number, and zeros after them up to MOST_DIGITS. */
void put_digits(uint64_t number, int count, char *out) {
    number *= TABLES.powers[MOST_DIGITS - count];
    auto high = static_cast<uint32_t>(number / 100000000), low = static_cast<uint32_t>(number % 100000000);
    const uint32_t groups[] = {high / 10000 % 10000, high % 10000, low / 10000, low % 10000};
    *out = static_cast<char>('0' + high / 100000000);
    for (int k = 0; k < 4; k++)
        std::memcpy(out + 1 + 4 * k, TABLES.groups[groups[k]], 4);
}

} // namespace

/* Dragonbox finds the digits. They are laid out without an exponent for the magnitudes that people read that way. */
__attribute__((flatten)) char *api_write_double(double value, char *out) {
    if (value == 0) {
        *out = '0';
        return out + 1;
    }
    *out = '-';
    out += value < 0;
    auto decimal = jkj::dragonbox::to_decimal(std::fabs(value), jkj::dragonbox::policy::sign::ignore);
    int count = digit_count(decimal.significand), exponent = decimal.exponent + count - 1;

    if (exponent < 0 && exponent >= -5) {
        std::memset(out, '0', 8);
        out[1] = '.';
        put_digits(decimal.significand, count, out + 1 - exponent);
        return out + 1 - exponent + count;
    }
    bool plain = exponent >= 0 && exponent < MOST_DIGITS - 1;
    int whole = plain ? exponent + 1 : 1;
    put_digits(decimal.significand, count, out);
    char *end = out + whole;
    if (count > whole) {
        std::memmove(end + 1, end, MOST_DIGITS - 1);
        *end = '.';
        end = out + count + 1;
    }
    if (plain)
        return end;
    *end = 'e';
    return std::to_chars(end + 1, end + 5, exponent).ptr;
}

char *api_write_integer(long value, char *out) {
    return std::to_chars(out, out + API_INTEGER_ROOM, value).ptr;
}
