begin
  comment Jensen's device: the term is called by name, so it is evaluated anew for each value of the index;

  real procedure sum(index) From: (low) To: (high) Of: (term);
    value low, high; integer index, low, high; real term;
  begin
    real total;
    total := 0;
    for index := low step 1 until high do total := total + term;
    sum := total
  end sum;

  integer i, j;
  outreal(1, sum(i, 1, 100, 1 / i));
  outreal(1, sum(i, 1, 10, sum(j, 1, i, i * j)));
  outstring(1, "\n")
end
