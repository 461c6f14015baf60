# Sourced by the studies: `validate ARGUMENT...` on RANKS ranks (2), with CSV on standard output.
cd "$(dirname "$0")/.."
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMP_NUM_THREADS=1
results=build/studies
mkdir -p "$results"

# A broken bound (status 3) is counted by the digest, and does not stop the study.
validate() {
    mpirun -n "${RANKS:-2}" "${PROGRAM:-build/src/pintbound-mpi}" validate "$@" --format csv \
        2>>"$results/warnings.txt" </dev/null || (($? == 3))
}

# PROGRAM FILE...: awk over CSV, with at("key") for a cell and spread(list) for least, median, most.
digest() {
    awk '
    function at(key) { return key in column ? cell[column[key]] : "" }
    function spread(list,    n, v, i, j, x) {
        n = split(list, v, " ")
        for (i = 2; i <= n; i++) for (j = i; j > 1 && v[j] + 0 < v[j - 1] + 0; j--) { x = v[j]; v[j] = v[j - 1]; v[j - 1] = x }
        return n ? sprintf("%.3g | %.3g | %.3g", v[1], v[int((n + 1) / 2)], v[n]) : "- | - | -"
    }
    { line = $0; while (match(line, /"[^"]*"/)) { text = substr(line, RSTART + 1, RLENGTH - 2); gsub(",", "+", text)
          line = substr(line, 1, RSTART - 1) text substr(line, RSTART + RLENGTH) }
      n = split(line, cell, ",") }
    FNR == 1 { split("", column); for (i = 1; i <= n; i++) column[cell[i]] = i; next }
    '"$1" "${@:2}"
}
