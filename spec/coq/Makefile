# `make` checks every proof, audits what they assume, and only then builds ./sohlob-proved.

MAKEFLAGS += --no-print-directory
JOBS := $(shell getconf _NPROCESSORS_ONLN)
SOURCES := $(sort $(filter-out _build/%,$(shell find * -name '*.v')))
DRIVER := json.ml inputs.ml main.ml

sohlob-proved: $(SOURCES) $(addprefix Program/,$(DRIVER)) _CoqProject Makefile audit.sh
	@rm -f $@
	@$(MAKE) proofs
	@sh audit.sh $(SOURCES)
	@cp Program/*.ml Program/proved.mli _build
	cd _build && ocamlfind ocamlopt -package zarith,str -linkpkg -inline 200 -w -a \
	    proved.mli proved.ml $(DRIVER) -o ../$@

proofs:
	@coq_makefile -f _CoqProject $(SOURCES) -o Makefile.coq
	@$(MAKE) --jobs=$(JOBS) -f Makefile.coq

clean:
	rm -rf _build sohlob-proved Program/proved.ml* Makefile.coq* .Makefile.coq.d
	find . \( -name '*.vo*' -o -name '*.glob' -o -name '.*.aux' -o -name '.*.cache' \) -delete

.PHONY: proofs clean
