// NEON instructions on two doubles that Go's assembler lacks, encoded as in the Arm Architecture Reference Manual.
// Operands are the numbers of vector registers, in Go's order: the result d comes last.

#define NEON(opcode, m, n, d) WORD $(opcode | (m)<<16 | (n)<<5 | (d))

#define FADD2(m, n, d)   NEON(0x4e60d400, m, n, d) // n + m
#define FSUB2(m, n, d)   NEON(0x4ee0d400, m, n, d) // n − m
#define FMUL2(m, n, d)   NEON(0x6e60dc00, m, n, d) // n·m
#define FDIV2(m, n, d)   NEON(0x6e60fc00, m, n, d) // n/m
#define FMAXNM2(m, n, d) NEON(0x4e60c400, m, n, d) // the greater, or the one that is not NaN
#define FMINNM2(m, n, d) NEON(0x4ee0c400, m, n, d) // the lesser, or the one that is not NaN
#define FCMGT2(m, n, d)  NEON(0x6ee0e400, m, n, d) // all ones where n > m
#define FADDP2(m, n, d)  NEON(0x6e60d400, m, n, d) // (n₀ + n₁, m₀ + m₁)
#define FABS2(n, d)      NEON(0x4ee0f800, 0, n, d) // |n|
#define FNEG2(n, d)      NEON(0x6ee0f800, 0, n, d) // −n

// These multiply by the scalar in Fm. To broadcast it first would take a turn of the pipelines that do the arithmetic.
#define FMULS2(m, n, d) NEON(0x4fc09000, m, n, d) // n·m₀
#define FMLAS2(m, n, d) NEON(0x4fc01000, m, n, d) // d + n·m₀

// VFMLA and VEOR, for macros that compute the numbers of their registers.
#define FMLA2(m, n, d) NEON(0x4e60cc00, m, n, d)
#define EOR2(m, n, d)  NEON(0x6e201c00, m, n, d)

#define ZERO(v) VMOVI $0, v.B16
