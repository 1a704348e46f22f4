/* Every value is held sign-extended in limbs, the lowest first. */
typedef struct { uint32_t limb[@LIMBS@]; } @W@;

static inline @W@ @W@_load(uint64_t a) {
    @W@ r = {{0}};
    r.limb[0] = (uint32_t)a;
    r.limb[1] = (uint32_t)(a >> 32);
    return r;
}

static inline uint64_t @W@_low(@W@ a) { return (uint64_t)a.limb[1] << 32 | a.limb[0]; }

static inline @W@ @W@_sum(@W@ a, @W@ b, uint32_t invert) {
    uint64_t carry = invert & 1;
    for (int i = 0; i < @LIMBS@; i++) {
        carry += (uint64_t)a.limb[i] + (b.limb[i] ^ invert);
        a.limb[i] = (uint32_t)carry;
        carry >>= 32;
    }
    return a;
}

static inline @W@ @W@_add(@W@ a, @W@ b) { return @W@_sum(a, b, 0); }
static inline @W@ @W@_sub(@W@ a, @W@ b) { return @W@_sum(a, b, UINT32_MAX); }

static inline @W@ @W@_mul(@W@ a, @W@ b) {
    @W@ r = {{0}};
    for (int i = 0; i < @LIMBS@; i++) {
        uint64_t carry = 0;
        for (int j = 0; i + j < @LIMBS@; j++) {
            carry += (uint64_t)a.limb[i] * b.limb[j] + r.limb[i + j];
            r.limb[i + j] = (uint32_t)carry;
            carry >>= 32;
        }
    }
    return r;
}

static inline @W@ @W@_and(@W@ a, @W@ b) {
    for (int i = 0; i < @LIMBS@; i++) a.limb[i] &= b.limb[i];
    return a;
}

static inline @W@ @W@_or(@W@ a, @W@ b) {
    for (int i = 0; i < @LIMBS@; i++) a.limb[i] |= b.limb[i];
    return a;
}

static inline @W@ @W@_xor(@W@ a, @W@ b) {
    for (int i = 0; i < @LIMBS@; i++) a.limb[i] ^= b.limb[i];
    return a;
}

static inline int @W@_is_zero(@W@ a) {
    uint32_t any = 0;
    for (int i = 0; i < @LIMBS@; i++) any |= a.limb[i];
    return any == 0;
}

/* A limb at any position: zeros below the value, and its sign above. */
static inline uint64_t @W@_limb(const @W@ *a, long i) {
    if (i >= @LIMBS@) return a->limb[@LIMBS@ - 1] >> 31 ? UINT32_MAX : 0;
    return i < 0 ? 0 : a->limb[i];
}

static inline @W@ @W@_shl(@W@ a, unsigned k) {
    @W@ r;
    for (long i = 0; i < @LIMBS@; i++) {
        const long from = i - (long)(k / 32);
        r.limb[i] = (uint32_t)((@W@_limb(&a, from) << 32 | @W@_limb(&a, from - 1)) >> (32 - k % 32));
    }
    return r;
}

static inline @W@ @W@_shr(@W@ a, unsigned k) {
    @W@ r;
    for (long i = 0; i < @LIMBS@; i++) {
        const long from = i + (long)(k / 32);
        r.limb[i] = (uint32_t)((@W@_limb(&a, from + 1) << 32 | @W@_limb(&a, from)) >> k % 32);
    }
    return r;
}
