/* Every value is held sign-extended in 64 bits. */
typedef uint64_t @W@;

static inline @W@ @W@_load(uint64_t a) { return a; }
static inline uint64_t @W@_low(@W@ a) { return a; }
static inline @W@ @W@_add(@W@ a, @W@ b) { return a + b; }
static inline @W@ @W@_sub(@W@ a, @W@ b) { return a - b; }
static inline @W@ @W@_mul(@W@ a, @W@ b) { return a * b; }
static inline @W@ @W@_and(@W@ a, @W@ b) { return a & b; }
static inline @W@ @W@_or(@W@ a, @W@ b) { return a | b; }
static inline @W@ @W@_xor(@W@ a, @W@ b) { return a ^ b; }
static inline int @W@_is_zero(@W@ a) { return a == 0; }
static inline @W@ @W@_shl(@W@ a, unsigned k) { return k < 64 ? a << k : 0; }

static inline @W@ @W@_shr(@W@ a, unsigned k) {
    const uint64_t sign = 0 - (a >> 63);
    return k < 64 ? ((a ^ sign) >> k) ^ sign : sign;
}
