#include "core/utf8.h"

int pint_utf8_length(const char *text) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0x80)
        return 1;
    if (byte[0] < 0xC0 || byte[0] > 0xF4)
        return 0;
    const int length = 2 + (byte[0] >= 0xE0) + (byte[0] >= 0xF0);
    uint32_t code = byte[0] & (0x7FU >> length);
    for (int i = 1; i < length; i++) {
        if ((byte[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (byte[i] & 0x3FU);
    }
    return code >= least[length] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? length
                                                                                         : 0;
}

const char *pint_printable(pint_arena *arena, const char *text, bool keep_controls) {
    char *copy = pint_printf(arena, "%s", text);
    for (char *c = copy; c && *c;) {
        const int length = pint_utf8_length(c);
        if (length == 0 || (!keep_controls && ((unsigned char)*c < ' ' || *c == 0x7F)))
            *c = '?';
        c += length ? length : 1;
    }
    return copy ? copy : "";
}
