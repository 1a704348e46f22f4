# From breath.cdc to a bitstream for the iCEstick. `make verify` checks the core; `make flash` loads the board.
CORDICC ?= cordicc

build/top.bin: build/top.asc
	icepack $< $@

build/top.asc: build/top.json icestick.pcf
	nextpnr-ice40 --quiet --hx1k --package tq144 --freq 12 --pcf icestick.pcf --json $< --asc $@

build/top.json: top.v build/breath.v
	yosys -q -p 'read_verilog $^; synth_ice40 -top top -json $@'

build/%.v: %.cdc
	"$(CORDICC)" build $< -o build

verify: build/breath.v
	"$(CORDICC)" verify breath.cdc --rtl $<

flash: build/top.bin
	iceprog $<

clean:
	rm -rf build

.PHONY: verify flash clean
.DELETE_ON_ERROR:
