OUT ?= ../../artifacts/peers
FLAGS = -O3 -march=native -DNDEBUG -Wall

all: $(addprefix $(OUT)/,odeint cvode trapezoid reference desolve desolve_models.so $(if $(HEYOKA),heyoka))

$(OUT)/cvode: LIBRARIES = -lsundials_cvode -lsundials_nvecserial
$(OUT)/trapezoid: FLAGS += -ffast-math

$(OUT)/%: %.cpp $(wildcard *.hpp) Makefile | $(OUT)
	$(CXX) -std=c++20 $(FLAGS) $< -o $@ $(LIBRARIES)

# HEYOKA is a conda environment. Its library needs the compiler that built it.
$(OUT)/heyoka: heyoka.cpp $(wildcard *.hpp) Makefile | $(OUT)
	$(HEYOKA)/bin/c++ -std=c++23 $(FLAGS) -isystem $(HEYOKA)/include $< -o $@ \
		-L$(HEYOKA)/lib -Wl,-rpath,$(HEYOKA)/lib -lheyoka -lfmt -lboost_serialization

$(OUT)/desolve: desolve.R | $(OUT)
	install $< $@

$(OUT)/desolve_models.so: desolve_models.c Makefile | $(OUT)
	$(CC) $(FLAGS) -shared -fPIC $(shell R CMD config --cppflags) $< -o $@

$(OUT):
	mkdir -p $@
