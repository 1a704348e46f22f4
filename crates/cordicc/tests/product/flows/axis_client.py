"""Streams frames through the core `turn` with cocotbext-axi. Run as a script, it starts Icarus Verilog."""

import json
import math
import random
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.runner import get_results, get_runner
from cocotb.triggers import ClockCycles, with_timeout
from cocotb.utils import get_sim_steps
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource


def check(beat, gain, angle):
    """Each transfer has s in two bytes, power in one and out_error in one."""
    is_inside = 64 <= gain <= 384 and -768 <= angle <= 768
    assert beat[3] == (not is_inside)
    if is_inside:
        assert abs(int.from_bytes(beat[:2], "little", signed=True) - 2 * gain * math.sin(angle / 256)) < 1
        assert abs(beat[2] - gain * gain / 8192) < 1


async def exchange(source, sink, count):
    inputs = [(random.randint(50, 400), random.randint(-800, 800)) for _ in range(count)]
    data = b"".join(gain.to_bytes(2, "little") + angle.to_bytes(2, "little", signed=True) for gain, angle in inputs)
    users = [user for _ in inputs for user in [random.randrange(32)] * 4]
    await source.send(AxiStreamFrame(data, tuser=users))
    frame = await with_timeout(sink.recv(compact=False), 1, "ms")
    assert len(frame.tdata) == len(data) and frame.tuser == users
    for at, (gain, angle) in enumerate(inputs):
        check(frame.tdata[4 * at : 4 * at + 4], gain, angle)
    return frame


def pauses():
    while True:
        yield from [random.random() < 0.4] * random.choice([1, 1, 2, 30])


@cocotb.test()
async def frames(dut):
    cocotb.start_soon(Clock(dut.aclk, 10, "ns").start())
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.aclk, dut.aresetn, reset_active_level=False)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.aclk, dut.aresetn, reset_active_level=False)
    dut.aresetn.value = 0
    await ClockCycles(dut.aclk, 2)
    dut.aresetn.value = 1

    frame = await exchange(source, sink, 30)
    interval = json.loads(Path("turn.json").read_text())["interval"]
    assert frame.sim_time_end - frame.sim_time_start == 29 * interval * get_sim_steps(10, "ns")

    source.set_pause_generator(pauses())
    sink.set_pause_generator(pauses())
    for count in [1, 2, 50, 1, 7]:
        await exchange(source, sink, count)


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(sources=["build/turn.v"], hdl_toplevel="turn", build_dir="build", timescale=("1ns", "1ps"), always=True)
    assert get_results(runner.test(hdl_toplevel="turn", test_module="axis_client", seed=1)) == (1, 0)
