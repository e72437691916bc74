/* tvbforge codebook for C, format version 1. Words are in the order they are sent. */
#ifndef TVB_CODEBOOK_D1AD1315_H
#define TVB_CODEBOOK_D1AD1315_H

#include <stdint.h>

#define TVB_NAME "sample"
#define TVB_N 4
#define TVB_Q 3
#define TVB_ORDER 2
#define TVB_SEQUENCE "cyclic"
#define TVB_WATERMARK 0
#define TVB_SEED 9ULL

#define TVB_ALPHABET "dna"

/* Two bits a letter, A, C, G, T from 0. The top one is sent first. */
static const uint32_t tvb_words[TVB_ORDER][TVB_Q] = {
    {
        0x1b, /* ACGT */
        0xf2, /* TTAG */
        0xa4, /* GGCA */
    },
    {
        0x4e, /* CATG */
        0x2d, /* AGTC */
        0xd4, /* TCCA */
    },
};

#endif
