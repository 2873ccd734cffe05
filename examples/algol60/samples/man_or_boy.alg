begin
  comment Knuth's test of recursion and call by name, for k from 0 to 15;

  real procedure A(k, x1, x2, x3, x4, x5);
    value k; integer k; real x1, x2, x3, x4, x5;
  begin
    real procedure B;
    begin
      k := k - 1;
      B := A := A(k, B, x1, x2, x3, x4)
    end B;

    if k <= 0 then A := x4 + x5 else B
  end A;

  integer k;
  for k := 0 step 1 until 15 do outreal(1, A(k, 1, -1, -1, 1, 0));
  outstring(1, "\n")
end
