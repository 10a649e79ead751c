#include "api/replies/readable/latex.h"

#include "api/utf8.h"

/* Takes a character from a text that is not empty. A byte that is no UTF-8 counts as a question mark. */
static unsigned take_character(api_span *text) {
    const unsigned char *c = (const unsigned char *)text->data;
    size_t size = *c < 0xC0 ? 1 : *c < 0xE0 ? 2 : *c < 0xF0 ? 3 : 4;
    bool is_valid = size <= text->size && api_utf8_prefix(text->data, size) == size;
    unsigned code = size == 1 ? *c : *c & (0x7FU >> size);
    for (size_t k = 1; is_valid && k < size; k++)
        code = code << 6 | (c[k] & 0x3FU);
    *text = api_after(*text, is_valid ? size : 1);
    return is_valid ? code : '?';
}

static const char *command_for(unsigned code) {
    static const char *const ASCII[0x80] = {['#'] = "\\#",
                                            ['$'] = "\\$",
                                            ['%'] = "\\%",
                                            ['&'] = "\\&",
                                            ['_'] = "\\_",
                                            ['{'] = "\\{",
                                            ['}'] = "\\}",
                                            ['['] = "{[}",
                                            ['*'] = "{*}",
                                            ['-'] = "-{}",
                                            ['`'] = "{`}",
                                            ['"'] = "\\texttt{\\char34}",
                                            ['<'] = "\\textless{}",
                                            ['>'] = "\\textgreater{}",
                                            ['|'] = "\\textbar{}",
                                            ['\\'] = "\\textbackslash{}",
                                            ['^'] = "\\textasciicircum{}",
                                            ['~'] = "\\textasciitilde{}"};
    static const char *const GREEK[] = {"$\\alpha$",   "$\\beta$",   "$\\gamma$",    "$\\delta$", "$\\varepsilon$",
                                        "$\\zeta$",    "$\\eta$",    "$\\theta$",    "$\\iota$",  "$\\kappa$",
                                        "$\\lambda$",  "$\\mu$",     "$\\nu$",       "$\\xi$",    "$o$",
                                        "$\\pi$",      "$\\rho$",    "$\\varsigma$", "$\\sigma$", "$\\tau$",
                                        "$\\upsilon$", "$\\varphi$", "$\\chi$",      "$\\psi$",   "$\\omega$"};
    if (code < ' ' || (code >= 0x7F && code <= 0xA0))
        return " ";
    if (code >= U'α' && code <= U'ω')
        return GREEK[code - U'α'];
    return code < 0x80 ? ASCII[code] : code == U'−' ? "$-$" : code == U'ᴴ' ? "$^H$" : NULL;
}

/* Those of Latin-1, but for eth and thorn. */
static bool is_accented_letter(unsigned code) {
    return code >= U'À' && code <= U'ÿ' && (code | 0x20) != U'ð' && (code | 0x20) != U'þ';
}

void api_latex_text(api_buffer *out, api_span text) {
    while (text.size > 0) {
        const char *begin = text.data;
        unsigned code = take_character(&text);
        if (command_for(code))
            api_put(out, command_for(code));
        else if (code < 0x80)
            api_printf(out, "%c", (char)code);
        else if (is_accented_letter(code))
            api_put_bytes(out, begin, (size_t)(text.data - begin));
        else
            api_printf(out, "\\texttt{<U+%04X>}", code);
    }
}

void api_latex_number(api_buffer *out, api_span number) {
    while (number.size > 0) {
        if (api_take(&number, "inf")) {
            api_put(out, "\\infty ");
        } else if (api_take(&number, "e+00")) {
            continue;
        } else if (api_take(&number, "e")) {
            api_put(out, api_take(&number, "-") ? " \\cdot 10^{-" : " \\cdot 10^{");
            api_take(&number, "+");
            if (number.size > 1 && api_is_digit(number.data[1]))
                api_take(&number, "0");
            for (; number.size > 0 && api_is_digit(*number.data); number = api_after(number, 1))
                api_put_bytes(out, number.data, 1);
            api_put(out, "}");
        } else {
            api_put_bytes(out, number.data, 1);
            number = api_after(number, 1);
        }
    }
}

/* A line can break at a sign that is outside all braces and brackets. Of a fraction the wider half counts. */
api_width api_latex_width(const char *formula) {
    static const double SIGN = 2.5, SYMBOL = 1.5;
    api_width width = {0};
    double piece = 0, numerator_begin = 0, numerator_end = 0;
    int depth = 0;
    for (api_span rest = api_span_of(formula); rest.size > 0;) {
        char c = *rest.data;
        if (api_take(&rest, "\\frac")) {
            numerator_begin = piece;
            continue;
        }
        if (depth == 1 && api_take(&rest, "}{")) {
            numerator_end = piece;
            piece = numerator_begin;
            continue;
        }
        for (rest = api_after(rest, 1); c == '\\' && rest.size > 0 && api_is_letter(*rest.data);)
            rest = api_after(rest, 1);
        depth += api_is_one_of(c, "{(") - api_is_one_of(c, "})");
        piece += api_is_one_of(c, "+-") ? SIGN : c == '\\' ? SYMBOL : !api_is_one_of(c, " {}^_");
        if (depth > 0)
            continue;
        piece = fmax(piece, numerator_end);
        width.unbroken = fmax(width.unbroken, piece);
        if (api_is_one_of(c, "+-)") || rest.size == 0) {
            width.whole += piece;
            piece = numerator_end = 0;
        }
    }
    return width;
}
