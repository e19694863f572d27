SOURCES := $(sort $(wildcard *.v */*.v))

proofs: Makefile.coq
	$(MAKE) -f Makefile.coq

Makefile.coq: _CoqProject $(SOURCES)
	coq_makefile -f _CoqProject $(SOURCES) -o $@

.PHONY: proofs
