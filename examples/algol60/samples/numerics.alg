begin
  comment Loops in the style of the Whetstone benchmark: array parameters, procedure calls, trigonometric
    and standard functions;

  real t, x, y, z;
  array e[1 : 4];
  integer i;

  procedure mix(v); array v;
  begin
    v[1] := (v[1] + v[2] + v[3] - v[4]) * t;
    v[2] := (v[1] + v[2] - v[3] + v[4]) * t;
    v[3] := (v[1] - v[2] + v[3] + v[4]) * t;
    v[4] := (-v[1] + v[2] + v[3] + v[4]) * t
  end mix;

  procedure mean(a, b, result); value a, b; real a, b, result;
    result := (t * (a + b) + t * (t * (a + b) + b)) / 2;

  t := 0.499975;

  e[1] := 1; e[2] := e[3] := e[4] := -1;
  for i := 1 step 1 until 140 do mix(e);
  for i := 1 step 1 until 4 do outreal(1, e[i]);
  outstring(1, "\n");

  x := y := 0.5;
  for i := 1 step 1 until 320 do
    begin
      x := t * arctan(2 * sin(x) * cos(x) / (cos(x + y) + cos(x - y) - 1));
      y := t * arctan(2 * sin(y) * cos(y) / (cos(x + y) + cos(x - y) - 1))
    end;
  outreal(1, x); outreal(1, y); outstring(1, "\n");

  z := 1;
  for i := 1 step 1 until 899 do mean(z, 1 / i, z);
  outreal(1, z); outstring(1, "\n");

  x := 0.75;
  for i := 1 step 1 until 930 do x := sqrt(exp(ln(x) / 0.50025));
  outreal(1, x); outstring(1, "\n")
end
