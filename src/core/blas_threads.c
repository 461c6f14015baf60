#include "core/blas_threads.h"

#include "core/lapack.h"
#include "core/limits.h"

#include <pthread.h>

#if defined(PINT_WITH_MKL)
static bool has_pool(void) { return false; }
static int pool_size(void) { return 1; }
static void resize_pool(int threads) { (void)threads; }
#elif defined(PINT_WITH_FLEXIBLAS)
#include <flexiblas_api.h>
static bool has_pool(void) { return true; }
static int pool_size(void) { return flexiblas_get_num_threads(); }
static void resize_pool(int threads) { flexiblas_set_num_threads(threads); }
#else
static bool has_pool(void) { return openblas_get_parallel() == OPENBLAS_THREAD; }
static int pool_size(void) { return openblas_get_num_threads(); }
static void resize_pool(int threads) { openblas_set_num_threads(threads); }
#endif

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int caps[PINT_MAX_THREADS + 1]; /* how many are in force, by their count */
static int in_force, hosts_own;

static void change_caps(int threads, int change) {
    if (!has_pool())
        return;
    pthread_mutex_lock(&lock);
    hosts_own = in_force ? hosts_own : pool_size();
    in_force += change;
    caps[pint_min(threads, PINT_MAX_THREADS)] += change;
    int least = 1;
    while (least < pint_min(hosts_own, PINT_MAX_THREADS) && caps[least] == 0)
        least++;
    if (least != pool_size())
        resize_pool(least);
    pthread_mutex_unlock(&lock);
}

void pint_cap_blas(int threads) { change_caps(threads, 1); }
void pint_uncap_blas(int threads) { change_caps(threads, -1); }
