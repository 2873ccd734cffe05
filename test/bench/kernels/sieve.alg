begin comment Counts the primes below 65536, 800 times over;
  comment pragma unchecked;
  Boolean array composite[0 : 65535];
  integer round, candidate, multiple, primes;
  for round := 1 step 1 until 800 do
    begin
      for multiple := 0 step 1 until 65535 do composite[multiple] := false;
      for candidate := 2 step 1 until 65535 do
        if !composite[candidate] then
          begin
            primes := primes + 1;
            for multiple := 2 * candidate step candidate until 65535 do composite[multiple] := true
          end
    end;
  outinteger(1, primes)
end
