#include "stepper/catalogue.h"

#include "core/names.h"
#include "core/scalar.h"
#include "stepper/collocation.h"
#include "stepper/imex.h"

#include <stdlib.h>
#include <string.h>

#define ROOT2 1.4142135623730950488016887242096981L
#define ROOT3 1.7320508075688772935274463415058724L
/* Alexander (1977): the root of x³ − 3x² + 3x/2 − 1/6 between 1/6 and 1/2. */
#define ALEXANDER 0.43586652150845899941601945119355684L
#define ALEXANDER_B1 (-(6 * ALEXANDER * ALEXANDER - 16 * ALEXANDER + 1) / 4)
#define ALEXANDER_ROW ALEXANDER_B1, 1 - ALEXANDER - ALEXANDER_B1, ALEXANDER
/* Crouzeix (1975): 1/2 + cos(π/18)/√3. */
#define CROUZEIX (0.5L + 0.98480775301220805936674302458952301L / ROOT3)
#define CROUZEIX_B1 (1 / (6 * (2 * CROUZEIX - 1) * (2 * CROUZEIX - 1)))
/* Alexander (1977): the last stage is the result. */
#define ALEXANDER2(g)                                                                              \
    {                                                                                              \
        {g}, {1 - (g), g}, { 1 - (g), g }                                                          \
    }
#define SDIRK2(g)                                                                                  \
    {                                                                                              \
        {g}, {1 - 2 * (g), g}, { 0.5L, 0.5L }                                                      \
    }
#define SDIRK4_ROW 25.0L / 24, -49.0L / 48, 125.0L / 16, -85.0L / 12, 0.25L
#define SDIRK5_GAMMA (4024571134387.0L / 14474071345096)

/* Spiteri and Ruuth (2002), in Shu-Osher form to 15 digits: each stage is a share of the last. */
#define SSP54_2(share) (share) * 0.555629506348765L * 0.391752226571890L, (share)*0.368410593050371L
#define SSP54_3(share) SSP54_2((share)*0.379898148511597L), (share)*0.251891774271694L
#define SSP54_SHARE_3 (0.096059710526147L + 0.386708617503269L * 0.821920045606868L)
#define SIXTH (1.0L / 6)
#define FIFTEENTHS 1.0L / 15, 1.0L / 15, 1.0L / 15, 1.0L / 15, 1.0L / 15

typedef struct written_method {
    const char *name;
    const char *alias;
    int stages;
    long double rows[11][10]; /* A, then b */
} written_method;

// clang-format off
static const written_method written[] = {
    {"exact", NULL, 0, {{0}}},
    {"forward-euler", NULL, 1, {{0}, {1}}},
    {"backward-euler", "L_stable_SDIRK1", 1, {{1}, {1}}},
    {"trapezoidal", NULL, 2, {{0}, {0.5L, 0.5L}, {0.5L, 0.5L}}},
    {"implicit-midpoint", NULL, 1, {{0.5L}, {1}}},
    {"explicit-midpoint", NULL, 2, {{0}, {0.5L}, {0, 1}}},
    {"heun", NULL, 2, {{0}, {1}, {0.5L, 0.5L}}},
    {"ssprk3", NULL, 3, {{0}, {1}, {0.25L, 0.25L}, {1.0L / 6, 1.0L / 6, 2.0L / 3}}},
    /* These two have the error constants of Gander and Lunet (2020), Table 2. */
    {"rk32", NULL, 3, {{0}, {0.25L}, {0, 0.5L}, {0, 0, 1}}},
    {"rk53", NULL, 5, {{0}, {1.0L / 7}, {0, 3.0L / 13}, {0, 0, 1.0L / 3}, {0, 0, 0, 2.0L / 3},
                       {0.25L, 0, 0, 0, 0.75L}}},
    {"rk4", NULL, 4, {{0}, {0.5L}, {0, 0.5L}, {0, 0, 1}, {1.0L / 6, 1.0L / 3, 1.0L / 3, 1.0L / 6}}},
    /* These two lack the last stage, which serves only the error estimate. */
    {"bogacki-shampine3", NULL, 3, {{0}, {0.5L}, {0, 0.75L}, {2.0L / 9, 1.0L / 3, 4.0L / 9}}},
    {"dormand-prince5", NULL, 6,
     {{0}, {0.2L}, {3.0L / 40, 9.0L / 40}, {44.0L / 45, -56.0L / 15, 32.0L / 9},
      {19372.0L / 6561, -25360.0L / 2187, 64448.0L / 6561, -212.0L / 729},
      {9017.0L / 3168, -355.0L / 33, 46732.0L / 5247, 49.0L / 176, -5103.0L / 18656},
      {35.0L / 384, 0, 500.0L / 1113, 125.0L / 192, -2187.0L / 6784, 11.0L / 84}}},
    {"ssprk54", NULL, 5,
     {{0}, {0.391752226571890L}, {SSP54_2(1)}, {SSP54_3(1)},
      {SSP54_3(0.821920045606868L), 0.544974750228521L},
      {SSP54_2(0.517231671970585L + SSP54_SHARE_3 * 0.379898148511597L),
       SSP54_SHARE_3 * 0.251891774271694L,
       0.063692468666290L + 0.386708617503269L * 0.544974750228521L, 0.226007483236906L}}},
    /* Ketcheson (2008). */
    {"ssprk104", NULL, 10,
     {{0}, {SIXTH}, {SIXTH, SIXTH}, {SIXTH, SIXTH, SIXTH}, {SIXTH, SIXTH, SIXTH, SIXTH},
      {FIFTEENTHS}, {FIFTEENTHS, SIXTH}, {FIFTEENTHS, SIXTH, SIXTH},
      {FIFTEENTHS, SIXTH, SIXTH, SIXTH}, {FIFTEENTHS, SIXTH, SIXTH, SIXTH, SIXTH},
      {0.1L, 0.1L, 0.1L, 0.1L, 0.1L, 0.1L, 0.1L, 0.1L, 0.1L, 0.1L}}},
    {"tr-bdf2", NULL, 3, {{0}, {1 - 1 / ROOT2, 1 - 1 / ROOT2}, {ROOT2 / 4, ROOT2 / 4, 1 - 1 / ROOT2},
                          {ROOT2 / 4, ROOT2 / 4, 1 - 1 / ROOT2}}},
    {"sdirk2-l", "L_stable_SDIRK2", 2, ALEXANDER2(1 - 1 / ROOT2)},
    {"sdirk2-l-plus", NULL, 2, ALEXANDER2(1 + 1 / ROOT2)},
    {"sdirk3-l", "L_stable_SDIRK3", 3,
     {{ALEXANDER}, {(1 - ALEXANDER) / 2, ALEXANDER}, {ALEXANDER_ROW}, {ALEXANDER_ROW}}},
    /* Hairer and Wanner (1996), Table IV.6.5. */
    {"sdirk4-l", "L_stable_SDIRK4", 5,
     {{0.25L}, {0.5L, 0.25L}, {17.0L / 50, -1.0L / 25, 0.25L},
      {371.0L / 1360, -137.0L / 2720, 15.0L / 544, 0.25L}, {SDIRK4_ROW}, {SDIRK4_ROW}}},
    /* Kennedy and Carpenter (2016), five stages. */
    {"sdirk5-l", "L_stable_SDIRK5", 5,
     {{SDIRK5_GAMMA},
      {9365021263232.0L / 12572342979331, SDIRK5_GAMMA},
      {2144716224527.0L / 9320917548702, -397905335951.0L / 4008788611757, SDIRK5_GAMMA},
      {-291541413000.0L / 6267936762551, 226761949132.0L / 4473940808273,
       -1282248297070.0L / 9697416712681, SDIRK5_GAMMA},
      {-2481679516057.0L / 4626464057815, -197112422687.0L / 6604378783090,
       3952887910906.0L / 9713059315593, 4906835613583.0L / 8134926921134, SDIRK5_GAMMA},
      {-2522702558582.0L / 12162329469185, 1018267903655.0L / 12907234417901,
       4542392826351.0L / 13702606430957, 5001116467727.0L / 12224457745473,
       1509636094297.0L / 3891594770934}}},
    {"sdirk2-a", "A_stable_SDIRK2", 2, SDIRK2(0.25L)},
    {"sdirk3-a", "A_stable_SDIRK3", 2, SDIRK2((3 + ROOT3) / 6)},
    {"sdirk4-a", "A_stable_SDIRK4", 3,
     {{CROUZEIX}, {0.5L - CROUZEIX, CROUZEIX}, {2 * CROUZEIX, 1 - 4 * CROUZEIX, CROUZEIX},
      {CROUZEIX_B1, 1 - 2 * CROUZEIX_B1, CROUZEIX_B1}}},
};
// clang-format on

typedef struct family_method {
    const char *name;
    const char *alias;
    pint_family family;
    int stages;
} family_method;

#define GAUSS(order)                                                                               \
    { "gauss" #order, "A_stable_Gauss_order" #order, PINT_GAUSS, (order) / 2 }
#define RADAU(order)                                                                               \
    { "radau-iia" #order, "L_stable_RadauIIA_order" #order, PINT_RADAU_IIA, (order) / 2 + 1 }
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are joined as literals
#define LOBATTO(name, alias, family, order)                                                        \
    { name #order, alias "_order" #order, family, (order) / 2 + 1 }
// NOLINTEND(bugprone-macro-parentheses)
#define IIIA(order) LOBATTO("lobatto-iiia", "A_stable_LobattoIIIA", PINT_LOBATTO_IIIA, order)
#define IIIB(order) LOBATTO("lobatto-iiib", "A_stable_LobattoIIIB", PINT_LOBATTO_IIIB, order)
#define IIIC(order) LOBATTO("lobatto-iiic", "L_stable_LobattoIIIC", PINT_LOBATTO_IIIC, order)
#define STAR(order) LOBATTO("lobatto-iiic-star", "LobattoIIICast", PINT_LOBATTO_IIIC_STAR, order)

static const family_method families[] = {
    GAUSS(2), GAUSS(4), GAUSS(6), RADAU(1), RADAU(3), RADAU(5), IIIA(2),
    IIIA(4),  IIIA(6),  IIIB(2),  IIIB(4),  IIIB(6),  IIIB(8),  IIIC(2),
    IIIC(4),  IIIC(6),  IIIC(8),  STAR(2),  STAR(4),  STAR(6),  STAR(8),
};

enum { WRITTEN = PINT_COUNT(written), ENTRIES = WRITTEN + PINT_COUNT(families) };

size_t pint_catalogue_size(void) { return ENTRIES; }

const char *pint_catalogue_name(size_t index) {
    return index < WRITTEN ? written[index].name : families[index - WRITTEN].name;
}

const char *pint_listed_method(size_t index) {
    static const char *const others[] = {"bdf2", "newmark"};
    if (index < ENTRIES)
        return pint_catalogue_name(index);
    index -= ENTRIES;
    return index < PINT_COUNT(others) ? others[index] : pint_imex_name(index - PINT_COUNT(others));
}

const char *pint_catalogue_alias(size_t index) {
    return index < WRITTEN ? written[index].alias : families[index - WRITTEN].alias;
}

static const char *const synonyms[][2] = {{"crank-nicolson", "trapezoidal"},
                                          {"cn", "trapezoidal"},
                                          {"be", "backward-euler"},
                                          {"implicit-euler", "backward-euler"},
                                          {"explicit-euler", "forward-euler"}};

int pint_catalogue_find(const char *name) {
    for (size_t i = 0; i < PINT_COUNT(synonyms); i++)
        name = pint_same_name(name, synonyms[i][0]) ? synonyms[i][1] : name;
    for (size_t i = 0; i < ENTRIES; i++) {
        const char *alias = pint_catalogue_alias(i);
        if (pint_same_name(name, pint_catalogue_name(i)) || (alias && pint_same_name(name, alias)))
            return (int)i;
    }
    return -1;
}

pint_status pint_family_by_name(const char *name, pint_tableau *tableau, bool *found,
                                pint_error *error) {
    /* The order is twice the stages, less `lost`. */
    static const struct {
        const char *stem;
        pint_family family;
        int lost;
    } stems[] = {{"gauss", PINT_GAUSS, 0},
                 {"radau-iia", PINT_RADAU_IIA, 1},
                 {"lobatto-iiia", PINT_LOBATTO_IIIA, 2},
                 {"lobatto-iiib", PINT_LOBATTO_IIIB, 2},
                 {"lobatto-iiic", PINT_LOBATTO_IIIC, 2},
                 {"lobatto-iiic-star", PINT_LOBATTO_IIIC_STAR, 2}};
    *found = false;
    for (size_t i = 0; i < PINT_COUNT(stems); i++) {
        const char *digits =
            pint_starts_with(name, stems[i].stem) ? name + strlen(stems[i].stem) : "";
        if (!*digits || digits[strspn(digits, "0123456789")])
            continue;
        const long order = strlen(digits) < 4 ? strtol(digits, NULL, 10) : 0;
        const int lost = stems[i].lost;
        if (order < 1 || (order + lost) % 2 || order + lost > 2L * PINT_MAX_STAGES)
            return pint_bad_usage(
                error, "--method %.80s: the number is the order, which for %s is %s, up to %d",
                name, stems[i].stem, lost % 2 ? "odd" : "even", 2 * PINT_MAX_STAGES - lost);
        pint_family_tableau(stems[i].family, (int)(order + lost) / 2, tableau);
        *found = true;
    }
    return PINT_OK;
}

static bool same_digits(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strcspn(a, "0123456789");
        b += strcspn(b, "0123456789");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

/* Another order, another first letter (esdirk, irk) or Radau IA is another method. */
static bool is_slip(const char *word, const char *name) {
    const size_t most = strlen(word) < 6 ? 2 : 4 + strlen(word) / 12 * 2;
    return pint_lower(*word) == pint_lower(*name) && same_digits(word, name) &&
           pint_edit_distance(word, name) <= most && !pint_starts_with(word, "radau-ia") &&
           !pint_starts_with(word, "radauia");
}

const char *pint_catalogue_nearest(const char *word) {
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    const char *names[2 * (size_t)ENTRIES + PINT_COUNT(synonyms) + 16] = {0};
    size_t count = 0;
    for (size_t i = 0; pint_listed_method(i); i++)
        names[count++] = pint_listed_method(i);
    for (size_t i = 0; i < ENTRIES; i++)
        names[count++] = pint_catalogue_alias(i);
    for (size_t i = 0; i < PINT_COUNT(synonyms); i++)
        names[count++] = synonyms[i][0];
    for (size_t i = 0; i < count; i++) {
        const char *name = names[i];
        if (!name || !is_slip(word, name) || pint_edit_distance(word, name) > least)
            continue;
        nearest = pint_edit_distance(word, name) < least ? name : NULL;
        least = pint_edit_distance(word, name);
    }
    return nearest;
}

void pint_catalogue_tableau(size_t index, pint_tableau *tableau) {
    if (index >= WRITTEN) {
        pint_family_tableau(families[index - WRITTEN].family, families[index - WRITTEN].stages,
                            tableau);
        return;
    }
    *tableau = (pint_tableau){.stages = written[index].stages};
    for (int i = 0; i <= tableau->stages; i++)
        for (int j = 0; j < tableau->stages; j++) {
            tableau->a[i][j] = written[index].rows[i][j];
            if (tableau->a[i][j] != 0 && strcmp(written[index].name, "ssprk54") == 0)
                tableau->slack[i][j] = 2e-15;
        }
}

void pint_theta_tableau(double theta, pint_tableau *tableau) {
    *tableau =
        (pint_tableau){.stages = 2, .a = {{0}, {1.0L - theta, theta}, {1.0L - theta, theta}}};
}
