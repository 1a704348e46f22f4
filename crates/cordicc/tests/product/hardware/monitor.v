// What a handshake must do, as modules whose `ok` is never low. Every input is free, the reset too.

// Each result comes LATENCY unstalled cycles after its input, and nothing else ever comes.
// An input is taken at least and at most every INTERVAL of those cycles.
module timetable(input wire clk, rst, in_valid, out_ready, input wire [1:0] x, output wire ok);
  localparam [15:0] RESULTS = `RESULTS;
  wire in_ready, out_valid;
  wire [3:0] r;
  small_core core(.clk(clk), .rst(rst), .in_valid(in_valid), .in_ready(in_ready), .x(x),
                  .out_valid(out_valid), .out_ready(out_ready), .r(r));

  reg started = 0;
  reg [`LATENCY-1:0] due;
  reg [2*`LATENCY-1:0] taken;
  reg [7:0] refusals, rest;
  wire stalled = out_valid && !out_ready;
  always @(posedge clk) begin
    if (!stalled) begin
      due <= {due, in_valid && in_ready};
      taken <= {taken, x};
      refusals <= in_ready ? 0 : refusals + 1;
      rest <= in_valid && in_ready ? `INTERVAL - 1 : rest - (rest != 0);
    end
    if (rst) {started, due, refusals, rest} <= 1 << (`LATENCY + 16);
  end
  assign ok = !started || (out_valid == due[`LATENCY-1] && !(in_ready && (stalled || rest != 0)) && refusals < `INTERVAL
                           && (!out_valid || r == RESULTS[4 * taken[2*`LATENCY-1 -: 2] +: 4]));
endmodule

// Any one input, which `watch` picks, comes out in its turn with its tlast, and soon if nothing stalls.
module queue(input wire clk, rst, in_valid, out_ready, last, watch, input wire [1:0] x, output wire ok);
  localparam [15:0] RESULTS = `RESULTS;
  wire in_ready, out_valid, out_last;
  wire [7:0] r;
  small_core core(.aclk(clk), .aresetn(!rst), .s_axis_tvalid(in_valid), .s_axis_tready(in_ready),
                  .s_axis_tdata({6'd0, x}), .s_axis_tlast(last),
                  .m_axis_tvalid(out_valid), .m_axis_tready(out_ready), .m_axis_tdata(r), .m_axis_tlast(out_last));

  reg started = 0, watching, stalled;
  reg [3:0] inside_core, ahead, quiet;
  reg [4:0] expected, held;
  wire enters = in_valid && in_ready, leaves = out_valid && out_ready;
  wire [4:0] result = {out_last, r[3:0]};
  always @(posedge clk) begin
    inside_core <= inside_core + enters - leaves;
    quiet <= inside_core == 0 || out_valid ? 0 : quiet + 1;
    {stalled, held} <= {out_valid && !out_ready, result};
    if (watching && leaves) {watching, ahead} <= {ahead != 0, ahead - 4'd1};
    if (!watching && enters && watch) {watching, ahead, expected} <= {1'b1, inside_core - leaves, last, RESULTS[4 * x +: 4]};
    if (rst) {started, watching, stalled, inside_core, quiet} <= 1 << 10;
  end
  assign ok = !started || rst || (!(out_valid && inside_core == 0) && quiet <= `LATENCY + `INTERVAL
                           && (!stalled || (out_valid && result == held))
                           && (!(watching && out_valid && ahead == 0) || result == expected));
endmodule
