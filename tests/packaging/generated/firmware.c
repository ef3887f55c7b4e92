#include "flash.h"

void read_line(const uint8_t *stored, uint8_t *bytes) {
    flash_decode_line(stored, bytes);
}
