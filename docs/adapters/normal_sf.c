/* An adapter for `exactstats validate --command`. Replace `evaluate` with a call to your library.
 *
 *   cc -O2 -o normal_sf normal_sf.c -lm
 *   exactstats validate norm.sf --command ./normal_sf
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_ARGUMENTS = 8 };

static double evaluate(const double *arguments) { return erfc(arguments[0] / sqrt(2.0)) / 2; }

int main(void) {
    char line[1024];
    while (fgets(line, sizeof line, stdin)) {
        double arguments[MOST_ARGUMENTS] = {0};
        char *rest = line;
        for (int i = 0; i < MOST_ARGUMENTS; i++) {
            arguments[i] = strtod(rest, &rest);
            if (*rest++ != ',') break;
        }
        printf("%a\n", evaluate(arguments)); /* Hexadecimal loses nothing. */
        fflush(stdout);
    }
    return 0;
}
