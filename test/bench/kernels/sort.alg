begin comment Sorts 4000 random numbers by insertion, 25 times over, and sums the 101st of each result;
  comment pragma unchecked;
  integer array a[0 : 3999];
  integer round, seed, sum, i, j, item;
  seed := 1;
  for round := 1 step 1 until 25 do
    begin
      for i := 0 step 1 until 3999 do a[i] := seed := seed * 69069 + 2;
      for i := 1 step 1 until 3999 do
        begin
          item := a[i];
          for j := i - 1 step -1 until 0 do
            if a[j] > item then a[j + 1] := a[j] else goto place;
        place:
          a[j + 1] := item
        end;
      sum := sum + a[100]
    end;
  outinteger(1, sum)
end
