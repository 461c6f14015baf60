#include "stepper/imex.h"

#define ROOT2 1.4142135623730950488016887242096981L
#define ARS (1 - 1 / ROOT2)
#define ARS_DELTA (1 - 1 / (2 * ARS))
#define ARK3 (1767732205903.0L / 4055673282236)
#define ARK3_WEIGHTS                                                                               \
    1471266399579.0L / 7840856788654, -4482444167858.0L / 7529755066697,                           \
        11266239266428.0L / 11593286722821, ARK3
#define ARK4_WEIGHTS                                                                               \
    82889.0L / 524892, 0, 15625.0L / 83664, 69875.0L / 102672, -2260.0L / 8211, 0.25L

typedef struct pair {
    const char *name;
    int stages;
    long double implicit[7][6], explicit_half[7][6]; /* A, then b */
} pair;

// clang-format off
static const pair pairs[] = {
    /* Ascher, Ruuth and Spiteri (1997). */
    {"imex-euler", 2, {{0}, {0, 1}, {0, 1}}, {{0}, {1}, {1}}},
    {"ars222", 3, {{0}, {0, ARS}, {0, 1 - ARS, ARS}, {0, 1 - ARS, ARS}},
     {{0}, {ARS}, {ARS_DELTA, 1 - ARS_DELTA}, {ARS_DELTA, 1 - ARS_DELTA}}},
    {"ars232", 3, {{0}, {0, ARS}, {0, 1 - ARS, ARS}, {0, 1 - ARS, ARS}},
     {{0}, {ARS}, {-2 * ROOT2 / 3, 1 + 2 * ROOT2 / 3}, {0, 1 - ARS, ARS}}},
    {"ars443", 5,
     {{0}, {0, 0.5L}, {0, 1.0L / 6, 0.5L}, {0, -0.5L, 0.5L, 0.5L}, {0, 1.5L, -1.5L, 0.5L, 0.5L},
      {0, 1.5L, -1.5L, 0.5L, 0.5L}},
     {{0}, {0.5L}, {11.0L / 18, 1.0L / 18}, {5.0L / 6, -5.0L / 6, 0.5L},
      {0.25L, 1.75L, 0.75L, -1.75L}, {0.25L, 1.75L, 0.75L, -1.75L}}},
    /* Kennedy and Carpenter (2003). */
    {"ark3", 4,
     {{0}, {ARK3, ARK3},
      {2746238789719.0L / 10658868560708, -640167445237.0L / 6845629431997, ARK3},
      {ARK3_WEIGHTS}, {ARK3_WEIGHTS}},
     {{0}, {2 * ARK3}, {5535828885825.0L / 10492691773637, 788022342437.0L / 10882634858940},
      {6485989280629.0L / 16251701735622, -4246266847089.0L / 9704473918619,
       10755448449292.0L / 10357097424841},
      {ARK3_WEIGHTS}}},
    {"ark4", 6,
     {{0}, {0.25L, 0.25L}, {8611.0L / 62500, -1743.0L / 31250, 0.25L},
      {5012029.0L / 34652500, -654441.0L / 2922500, 174375.0L / 388108, 0.25L},
      {15267082809.0L / 155376265600, -71443401.0L / 120774400, 730878875.0L / 902184768,
       2285395.0L / 8070912, 0.25L},
      {ARK4_WEIGHTS}, {ARK4_WEIGHTS}},
     {{0}, {0.5L}, {13861.0L / 62500, 6889.0L / 62500},
      {-116923316275.0L / 2393684061468, -2731218467317.0L / 15368042101831,
       9408046702089.0L / 11113171139209},
      {-451086348788.0L / 2902428689909, -2682348792572.0L / 7519795681897,
       12662868775082.0L / 11960479115383, 3355817975965.0L / 11060851509271},
      {647845179188.0L / 3216320057751, 73281519250.0L / 8382639484533,
       552539513391.0L / 3454668386233, 3354512671639.0L / 8306763924573, 4040.0L / 17871},
      {ARK4_WEIGHTS}}},
};
// clang-format on

const char *pint_imex_name(size_t index) {
    return index < PINT_COUNT(pairs) ? pairs[index].name : NULL;
}

void pint_imex_tableaux(size_t index, pint_tableau *implicit, pint_tableau *explicit_half) {
    *implicit = *explicit_half = (pint_tableau){.stages = pairs[index].stages};
    for (int i = 0; i <= implicit->stages; i++)
        for (int j = 0; j < implicit->stages; j++) {
            implicit->a[i][j] = pairs[index].implicit[i][j];
            explicit_half->a[i][j] = pairs[index].explicit_half[i][j];
        }
}

/* The elementary weight of a tree whose vertex v hangs on parent[v] < v, with a colour in each bit.
 */
static long double weight_of(const pint_tableau *const *halves, const int *parent, int order,
                             unsigned colours) {
    const int stages = halves[0]->stages;
    long double product[4][PINT_MAX_STAGES + 1];
    for (int v = 0; v < 4; v++)
        for (int i = 0; i <= PINT_MAX_STAGES; i++)
            product[v][i] = 1;
    long double sum = 0;
    for (int v = order - 1; v >= 0; v--)
        for (int i = v ? 0 : stages; i <= stages; i++) {
            sum = 0;
            for (int j = 0; j < stages; j++)
                sum += halves[colours >> v & 1]->a[i][j] * product[v][j];
            product[parent[v]][i] *= sum;
        }
    return sum;
}

int pint_imex_order(const pint_tableau *implicit, const pint_tableau *explicit_half) {
    static const struct {
        int order, density, parent[4];
    } trees[] = {{1, 1, {0}}, {2, 2, {0}},          {3, 3, {0}},           {3, 6, {0, 0, 1}},
                 {4, 4, {0}}, {4, 8, {0, 0, 0, 1}}, {4, 12, {0, 0, 1, 1}}, {4, 24, {0, 0, 1, 2}}};
    const pint_tableau *const halves[] = {implicit, explicit_half};
    long double slack = 1e-12L;
    for (int k = 0; k < (implicit->stages + 1) * implicit->stages; k++)
        for (int half = 0; half < 2; half++)
            slack += 2 * halves[half]->slack[k / implicit->stages][k % implicit->stages];
    for (size_t t = 0; t < PINT_COUNT(trees); t++)
        for (unsigned colours = 0; colours < 1U << trees[t].order; colours++)
            if (fabsl(weight_of(halves, trees[t].parent, trees[t].order, colours) -
                      1.0L / trees[t].density) > fminl(slack, 1e-3L))
                return trees[t].order - 1;
    return 4;
}

/* Each stage is kept less 1, so that a small step keeps its digits. */
bool pint_imex_at(const pint_tableau *implicit, const pint_tableau *explicit_half, pint_wide z,
                  pint_wide x, pint_amplification *out) {
    pint_wide stage[PINT_MAX_STAGES + 1];
    for (int i = 0; i <= implicit->stages; i++) {
        const pint_wide own = i < implicit->stages ? implicit->a[i][i] * z : 0;
        pint_wide sum = own;
        for (int j = 0; j < i; j++)
            sum += (implicit->a[i][j] * z + explicit_half->a[i][j] * x) * (1 + stage[j]);
        const long double size = pint_wide_abs2(1 - own);
        if (size <= DBL_EPSILON * DBL_EPSILON)
            return false;
        stage[i] = sum * conjl(1 - own) / size;
    }
    const pint_wide change = stage[implicit->stages];
    const long double modulus = sqrtl(pint_wide_abs2(1 + change));
    *out = (pint_amplification){1 + change, change, modulus,
                                -(2 * creall(change) + pint_wide_abs2(change)) / (1 + modulus)};
    return true;
}
