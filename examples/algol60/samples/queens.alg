begin
  comment Prints the first way to place eight queens that do not attack each other, and counts all ways;

  integer array column[1 : 8];
  Boolean array taken[1 : 8], rising[2 : 16], falling[-7 : 7];
  integer ways;

  procedure show;
  begin
    integer r, c;
    for r := 1 step 1 until 8 do
      begin
        for c := 1 step 1 until 8 do outchar(1, "Q.", if column[r] = c then 1 else 2);
        outstring(1, "\n")
      end
  end show;

  procedure place(r); value r; integer r;
    if r > 8 then
      begin
        ways := ways + 1;
        if ways = 1 then show
      end
    else
      begin
        integer c;
        for c := 1 step 1 until 8 do
          if !(taken[c] | rising[r + c] | falling[r - c]) then
            begin
              column[r] := c;
              taken[c] := rising[r + c] := falling[r - c] := true;
              place(r + 1);
              taken[c] := rising[r + c] := falling[r - c] := false
            end
      end place;

  place(1);
  outinteger(1, ways); outstring(1, "ways\n")
end
