/* tvbforge codebook for C, format version 1. Words are in the order they are sent. */
#ifndef TVB_CODEBOOK_010B0C4D_H
#define TVB_CODEBOOK_010B0C4D_H

#include <stdint.h>

#define TVB_NAME "sample"
#define TVB_N 5
#define TVB_Q 4
#define TVB_ORDER 2
#define TVB_SEQUENCE "explicit"
#define TVB_WATERMARK 1
#define TVB_SEED 9ULL

/* Position i uses constituent tvb_sequence[i % TVB_PERIOD]. */
#define TVB_PERIOD 3
static const uint16_t tvb_sequence[TVB_PERIOD] = {0, 1, 1};

/* Bit TVB_N - 1 of a word is sent first. */
static const uint32_t tvb_words[TVB_ORDER][TVB_Q] = {
    {
        0x0, /* 00000 */
        0x7, /* 00111 */
        0x19, /* 11001 */
        0x1e, /* 11110 */
    },
    {
        0x0, /* 00000 */
        0x7, /* 00111 */
        0x1b, /* 11011 */
        0x1c, /* 11100 */
    },
};

#endif
