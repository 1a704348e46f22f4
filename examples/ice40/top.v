// Makes an LED breathe every 2.8 seconds, from a 12 MHz clock.
module top (
  input wire clk,
  output reg led
);
  // An iCE40 starts with every flip-flop at zero, which gives one cycle of reset.
  reg started = 0;
  reg [24:0] ticks = 0;
  reg [9:0] duty = 0;
  wire [9:0] level;
  wire level_valid;

  breath breath (
    .clk(clk), .rst(!started),
    .in_valid(1'b1), .in_ready(), .phase(ticks[24:13]),
    .out_valid(level_valid), .out_ready(1'b1), .level(level)
  );

  always @(posedge clk) begin
    started <= 1;
    ticks <= ticks + 1;
    if (level_valid) duty <= level;
    led <= ticks[9:0] < duty;
  end
endmodule
