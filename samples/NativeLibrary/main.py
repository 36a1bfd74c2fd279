"""dotnet publish -o out && python3 main.py out/libseir.so"""

import sys
from ctypes import CDLL, byref, c_char_p, c_double, c_int, c_void_p

seir = CDLL(sys.argv[1])
seir.seir_last_error.restype = c_char_p


def check(status):
    if status != 0:
        raise RuntimeError(seir.seir_last_error().decode())


def column_name(column):
    name = c_char_p()
    check(seir.seir_column_name(run, column, byref(name)))
    return name.value.decode()


run, columns = c_void_p(), c_int()
check(seir.seir_create(c_double(1e-8), byref(run)))
check(seir.seir_set(run, b"Beta", c_double(0.6)))
check(seir.seir_set_sojourn(run, b"Infectious", b"weibull(4,2)"))
check(seir.seir_column_count(run, byref(columns)))

days, width = range(0, 201, 20), columns.value
times = (c_double * len(days))(*days)
values = (c_double * (len(days) * width))()
check(seir.seir_simulate(run, times, len(times), values, len(values)))

print("day", *map(column_name, range(width)), sep=",")
for row, day in enumerate(days):
    print(day, *values[row * width : (row + 1) * width], sep=",")

check(seir.seir_destroy(run))
