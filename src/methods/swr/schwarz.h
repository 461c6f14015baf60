/* Two half-lines that overlap, for u_t + a·u_x = ν·u_xx (Gander and Halpern 2007). The Robin
 * conditions are ∂x − (a ∓ p)/(2ν). */
#ifndef PINT_METHODS_SWR_SCHWARZ_H
#define PINT_METHODS_SWR_SCHWARZ_H

typedef struct pint_schwarz {
    double speed, nu, overlap;
    double lowest, highest; /* frequencies in time */
} pint_schwarz;

/* Per iteration, at frequency ω; an infinite p is Dirichlet's condition. */
double pint_schwarz_factor_at(const pint_schwarz *s, double p, double omega);
double pint_schwarz_factor(const pint_schwarz *s, double p);

/* The solution of the min-max problem. */
double pint_best_robin(const pint_schwarz *s);

#endif
