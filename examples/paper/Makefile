# The paper's experiment: exp, ln and x^y in 14 formats and with 9 numbers of iterations. docs/paper.md has the results.
# FLAGS go to every exploration, as in `make FLAGS='--synth xilinx7'`.
CORDICC ?= cordicc
OUT ?= build

EXPLORE = "$(CORDICC)" explore --clock 125 --dsp $(FLAGS)
FORMATS = 24:8,28:8,32:12,36:16,40:20,44:24,48:28,52:32,56:32,60:32,64:32,68:32,72:32,76:32
SWEEPS = --sweep B:FW=$(FORMATS) --sweep N=8..40:4
# The bound of convergence for M = 5, as the paper rounds it.
THETA = 12.42644
X = exp(-$(THETA))..exp($(THETA)):150
POW_GRID = --grid 'x=$(X)' --grid 'y=-$(THETA)/abs(ln(x))..$(THETA)/abs(ln(x)):10' --peak 262144
# Tables and polynomials, with as many DSP blocks as the pinned cores of middling width take.
DEVICE = --device ice40up --dsps 4 --rams 10
ASK = "$(CORDICC)" explore "$(OUT)/pow/explore.json"
# 1000 slices of a Zynq-7000 hold 4000 LUTs.
LUTS = 4000

all: exp ln queries

exp:
	$(EXPLORE) exp.cdc $(SWEEPS) --grid x=-$(THETA)..$(THETA):1000 --peak 262144 -o "$(OUT)/exp"

ln:
	$(EXPLORE) ln.cdc $(SWEEPS) --grid x=6.21539e7..6.21539e10:1000 --peak 32 -o "$(OUT)/ln"

contract:
	$(EXPLORE) contract.cdc --sweep W=8..36:4 $(POW_GRID) -o "$(OUT)/contract"

device:
	$(EXPLORE) contract.cdc --sweep W=8..24:4 $(POW_GRID) $(DEVICE) --name pow_on_device -o "$(OUT)/device"

pow: contract device
	$(EXPLORE) pow.cdc $(SWEEPS) $(POW_GRID) --compare "$(OUT)/contract/explore.json" \
		--compare "$(OUT)/device/explore.json" -o "$(OUT)/pow"

# Each answer is the last four lines, after the front.
queries: pow
	$(ASK) --best psnr | tail -n 4
	$(ASK) --where 'psnr>=100' --best luts | tail -n 4
	$(ASK) --where 'psnr>=40' --best luts | tail -n 4
	$(ASK) --where 'luts<$(LUTS)' --best psnr | tail -n 4
	$(ASK) --where 'psnr>40' --where 'luts<=$(LUTS)' | tail -n 4

clean:
	rm -rf build

.PHONY: all exp ln contract device pow queries clean
