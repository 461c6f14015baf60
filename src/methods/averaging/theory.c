#include "methods/averaging/theory.h"

double pint_serial_steps(const pint_cascade *c) {
    double steps = (double)c->run[0];
    for (int l = 1; l < c->levels; l++)
        steps = (double)c->iterations[l] * ((double)c->run[l] + steps) + (double)c->run[l];
    return steps;
}

double pint_best_factor(int levels, double fine_steps) {
    return pow(fine_steps + fine_steps / (2 * levels - 3), 1.0 / levels);
}

double pint_v_cycle_steps(int levels, double fine_steps, double factor) {
    return (2 * levels - 3) * factor + 2 * fine_steps / pow(factor, levels - 1);
}

void pint_error_shares(const pint_cascade *c, const pint_level_constants *constants,
                       double fine_error, double *shares) {
    double log_amplification = 0;
    for (int l = c->levels - 1; l > 0; l--) {
        const pint_level_constants *own = &constants[l];
        const double n = (double)c->run[l];
        const double k = (double)c->iterations[l];
        shares[l] =
            k >= n ? 0
                   : exp(log_amplification + pint_log_binomial(c->run[l], c->iterations[l] + 1) +
                         log(own->gamma) + k * log(own->alpha) + (n - k - 1) * log(own->beta));
        log_amplification += log(n) + (n - 1) * (log(own->beta) + log1p(own->alpha));
    }
    shares[0] = fine_error > 0 ? exp(log_amplification + log(fine_error)) : 0;
}

/* As printed it has ΔT for ΔT^p in the second exponent, and N steps on the coarsest level. */
double pint_corollary_bound(const pint_cascade *c, const double *constants) {
    const int top = c->levels - 1;
    for (int l = 1; l < top; l++)
        if (c->run[l] != c->run[0] || c->iterations[l] != c->iterations[top] ||
            c->methods[l]->order != c->methods[top]->order)
            return NAN;
    const double n = (double)c->run[0];
    if (n < 2)
        return NAN;
    const double p = c->methods[top]->order;
    const double k = (double)c->iterations[top];
    const double end = c->step[top] * (double)c->run[top];
    const double lipschitz = constants[2] * end / (1 - 1 / n);
    const double contraction = constants[1] * end * pow(c->step[top], p) / (1 - pow(n, -p - 1));
    const double fine = constants[0] * end * pow(c->step[0], c->methods[0]->order) *
                        exp(lipschitz * (1 - pow(n, -c->levels)) +
                            contraction * (1 - pow(n, -c->levels * (p + 1))));
    const double log_paths =
        fmax(pint_log_binomial(c->run[top], c->iterations[top] + 1),
             pint_log_binomial(c->run[0], c->iterations[top] + 1) + log((double)c->run[top] / n));
    return fine + exp(lipschitz + contraction + log_paths + k * log(constants[1]) +
                      (k + 1) * (p + 1) * log(c->step[top])) *
                      constants[3] / (1 - pow(n, -(k * p + k + p)));
}
