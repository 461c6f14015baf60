#include "command/command.h"
#include "support.h"

#include <stdlib.h>

#define JOB "mgrit --model heat:n=8 --dt 0.01 --steps 64"

Test(cli, every_command_has_help_whose_example_runs) {
    for (size_t i = 0; pint_commands[i]; i++) {
        const outcome help = shell("pintbound %s --help", pint_commands[i]->name);
        const char *example = strstr(help.out, "Example:\n");
        cr_assert(help.status == 0 && example, "%s", help.out);
        const outcome run =
            shell("cd %s; pintbound %s --help | sed -n '/^Example:/,/^$/p' | sed 1d | bash",
                  scratch(""), pint_commands[i]->name);
        cr_expect(run.status == 0 && *run.out, "%s: %s", example, run.err);
    }
}

Test(cli, misspellings_get_the_nearest_name) {
    expect_refusal("mgirt", 2, "'mgrit'");
    expect_refusal(JOB " --coarsn 2", 2, "--coarsen");
    expect_refusal(JOB " --coars 2", 2, "--coarsen");
    expect_refusal(JOB " --method sdrik3-l", 2, "sdirk3-l");
    expect_refusal(JOB " --bound exat", 2, "'exact'");
    expect_refusal(JOB " --format jsn", 2, "'json'");
    expect_refusal("spectrum --model haet:n=3", 2, "'heat'");
    expect_refusal("spectrum --region imaginery", 2, "'imaginary'");
}

Test(cli, bad_usage_names_the_option) {
    const char *const bad[][2] = {{JOB " --t-end 1", "either"},
                                  {JOB " --steps 3", "twice"},
                                  {JOB " --levels 8", "level 7"},
                                  {JOB " --levels 4..2", "--levels"},
                                  {JOB " --relax CF", "FCF,CF"},
                                  {JOB " --relax FC", "--relax"},
                                  {JOB " --coarsen 2,,2", "empty"},
                                  {JOB " --coarsen 2.5", "whole"},
                                  {JOB " --weight 0", "--weight"},
                                  {JOB " --tol 2", "--tol"},
                                  {JOB " --negate", "--negate"},
                                  {JOB " --region imaginary", "exactly one"},
                                  {JOB " --threads 0", "--threads"},
                                  {JOB " --per-mode x.txt", ".npy"},
                                  {JOB " --plot x.gif", ".svg"},
                                  {JOB " extra", "belongs to no option"},
                                  {JOB " --tol", "needs a value"},
                                  {"mgrit --region imaginary --steps 8 --dt 1", "--dt"},
                                  {"mgrit --model heat:n=3 --dt 1", "--steps"},
                                  {"spectrum --model heat:n=3,speed=2", "speed"},
                                  {"spectrum --model heat:n=1e5,dim=3", "1e12"},
                                  {"validate mgrit", "pintbound-mpi"}};
    for (size_t i = 0; i < PINT_COUNT(bad); i++)
        expect_refusal(bad[i][0], 2, bad[i][1]);
}

Test(cli, an_option_that_would_be_ignored_is_refused) {
    const char *const bad[][2] = {
        {"paradiag --variant bvm --steps 8 --model heat:n=3 --dt 1", "a spectrum"},
        {"averaging --frequencies 3 --dt 0.1 --steps 8 --tol 0.1", "--tol"},
        {"swr --model wave:n=15 --dt 0.01 --steps 8 --tol 0.1", "--tol"},
        {"parareal --constants 1,1,1 --dt 0.1 --steps 8 --tol 0.1", "--tol"},
        {"idc --model heat:n=3 --dt 0.1 --steps 6 --tol 0.1", "--tol"},
        {"stmg --region negative-real --sweeps 2", "two-grid"},
        {"stmg --region negative-real --tol 0.1", "two-grid"},
        {"tune --model heat:n=3 --dt 1 --steps 8 --processors 2 --cost 1,3", "--cost"}};
    for (size_t i = 0; i < PINT_COUNT(bad); i++)
        expect_refusal(bad[i][0], 2, bad[i][1]);
    cr_expect(warns(predict("advection --amplitude 2"), "--amplitude"));
    expect_text(shell("pintbound paradiag --variant bvm --steps 8 --tol 1e-15").out,
                "is not shown");
}

Test(cli, every_format_prints_the_same_figure) {
    const double exact = figure(predict(JOB), 0, "exact");
    const char *const rounded[] = {"table", "markdown", "LaTeX"};
    for (size_t i = 0; i < PINT_COUNT(rounded); i++)
        expect_text(shell("pintbound " JOB " --format %s --digits 5", rounded[i]).out,
                    text_of("%.5g", ceil(exact * 1e6) / 1e6));
    cr_expect_eq(strtod(shell("pintbound " JOB " --format csv | tail -1 | cut -d, -f6").out, NULL),
                 exact);
    cr_expect_str_empty(shell("pintbound " JOB " --output %s", scratch("out.txt")).out);
    expect_text(read_file(scratch("out.txt")), "MGRIT converges");
}

Test(cli, users_text_stays_text) {
    const char *name = "=a\"b`touch x`%_|$.t";
    write_file(name, "1 | 1\n| 1\n");
    const char *job = text_of("cd %s; pintbound method '%s'", scratch(""), name);
    expect_text(shell("%s --format json", job).out, "\"=a\\\"b`touch x`%_|$.t\"");
    expect_text(shell("%s --format csv", job).out, "\"'=a\"\"b`touch x`%_|$.t\"");
    expect_text(shell("%s --format markdown", job).out, "=a\"b\\`touch x\\`%\\_\\|\\$.t");
    expect_text(shell("%s --format latex", job).out,
                "=a\"b\\textasciigrave{}touch x\\textasciigrave{}\\%\\_\\textbar{}\\$.t");
    expect_text(shell("%s --plot p.svg; cat p.svg", job).out, "b`touch x`%_|$.t");
    cr_expect_neq(shell("test -e %s", scratch("x")).status, 0);
}

Test(cli, plots_of_each_kind_and_without_gnuplot) {
    const char *const jobs[][3] = {
        {JOB " --levels 2..4", "p.svg", "<svg"},
        {JOB, "p.png", "PNG"},
        {"mgrit --region box:-4,1,-3,3,30,30 --steps 16 --method sdirk2-l", "p.svg",
         "where it is 1"},
        {"parareal --region imaginary --steps 16", "p.pdf", "%PDF"},
        {"spectrum --region sector:30", "p.svg", "Boundary"}};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        predict("%s --plot %s", jobs[i][0], scratch(jobs[i][1]));
        expect_text(read_file(scratch(jobs[i][1])), jobs[i][2]);
    }
    const outcome run =
        shell("PATH=/nowhere %s/pintbound " JOB " --plot %s", PROGRAM_FOLDER, scratch("none.svg"));
    cr_expect(run.status == 1 && strstr(run.out, "exact") && strstr(run.err, "gnuplot"));
}

Test(cli, a_failed_write_leaves_the_old_file_and_nothing_else) {
    const char *folder = scratch("out");
    const char *big = "pintbound mgrit --region box:-4,0,-3,3,300,300 --steps 16";
    shell("mkdir %s; echo old > %s/m.csv", folder, folder);
    cr_expect_eq(shell("ulimit -f 8; %s --per-mode %s/m.csv", big, folder).status, 1);
    cr_expect_eq(shell("pintbound " JOB " --levels 9 --output %s/m.csv", folder).status, 2);
    cr_expect_eq(shell("pintbound " JOB " > /dev/full").status, 1);
    cr_expect_eq(shell("set -o pipefail; pintbound parareal --model heat:n=4 --dt 1 --steps 8 "
                       "--iterations 9000 | true")
                     .status,
                 1);
    const outcome stopped =
        shell("pintbound mgrit --model heat:n=1e9 --dt 1 --steps 64 --levels 4 --per-mode %s/m.csv "
              "& until ls %s/.pint*; do sleep 0.02; done; kill -TERM $!; wait $!",
              folder, folder);
    cr_expect_eq(stopped.status, 128 + 15);
    cr_expect_str_eq(shell("cd %s; ls -A; cat m.csv", folder).out, "m.csv\nold\n");
    expect_refusal(
        text_of("spectrum --eigenvalues %s/m.csv --per-mode %s/../out/m.csv", folder, folder), 2,
        "overwritten");
}
