#include "read/binary.h"

#include <string.h>

uint64_t pint_unsigned_at(const char *data, size_t bytes, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < bytes; i++)
        bits = bits << 8 | (unsigned char)data[big_endian ? i : bytes - 1 - i];
    return bits;
}

double pint_number_at(const char *data, const pint_number_type *type) {
    const uint64_t bits = pint_unsigned_at(data, type->bytes, type->big_endian);
    if (type->kind == 'u' || type->kind == 'i') {
        const uint64_t sign = type->kind == 'i' ? UINT64_C(1) << ((8 * type->bytes - 1) % 64) : 0;
        return bits & sign ? -(double)((~bits & (sign - 1)) + 1) : (double)bits;
    }
    const uint32_t short_bits = (uint32_t)bits;
    float single = 0;
    double value = 0;
    memcpy(&single, &short_bits, sizeof single);
    memcpy(&value, &bits, sizeof value);
    return type->bytes == sizeof single ? single : value;
}
