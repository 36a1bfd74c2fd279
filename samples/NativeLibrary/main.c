/* dotnet publish -o out && cc main.c -Iout -Lout -lseir -Wl,-rpath,'$ORIGIN' -o out/main && out/main */
#include <stdio.h>
#include <stdlib.h>

#include "seir.h"

static void check(int status)
{
    if (status != SEIR_OK) {
        fprintf(stderr, "%s\n", seir_last_error());
        exit(status);
    }
}

int main(void)
{
    seir_run *run;
    check(seir_create(1e-8, &run));

    puts("day,S,I");
    for (int day = 0; day <= 200; day += 20) {
        double susceptible, infectious;
        check(seir_advance_to(run, day));
        check(seir_read(run, "S", &susceptible));
        check(seir_read(run, "I", &infectious));
        printf("%d,%.10g,%.10g\n", day, susceptible, infectious);

        if (day == 60) { /* Contacts are halved from here on. */
            check(seir_set(run, "Beta", 0.25));
            check(seir_change(run));
        }
    }

    if (seir_set(run, "Betta", 0.3) == SEIR_BAD_INPUT) {
        fprintf(stderr, "Refused, as it should be: %s\n", seir_last_error());
    }

    check(seir_destroy(run));
    return 0;
}
