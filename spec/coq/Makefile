# `make` checks every proof, audits what they assume, and only then builds ./sohlob-proved.

MAKEFLAGS += --no-print-directory
JOBS := $(shell getconf _NPROCESSORS_ONLN)
SOURCES := $(sort $(filter-out _build/%,$(shell find * -name '*.v')))

sohlob-proved: $(SOURCES) Program/json.mll Program/inputs.ml Program/main.ml \
               _CoqProject Makefile audit.sh
	@rm -f $@
	@$(MAKE) audit
	@cp Program/*.ml Program/proved.mli _build
	@ocamllex -q Program/json.mll -o _build/json.ml
	cd _build && ocamlfind ocamlopt -package zarith,str -linkpkg -inline 200 -w -a \
	    proved.mli proved.ml json.ml inputs.ml main.ml -o ../$@

audit: proofs
	@sh audit.sh $(SOURCES)

proofs:
	@coq_makefile -f _CoqProject $(SOURCES) -o Makefile.coq
	@$(MAKE) --jobs=$(JOBS) -f Makefile.coq

clean:
	rm -rf _build sohlob-proved Program/proved.ml* Makefile.coq* .Makefile.coq.d
	find . \( -name '*.vo*' -o -name '*.glob' -o -name '.*.aux' -o -name '.*.cache' \) -delete

.PHONY: audit proofs clean
