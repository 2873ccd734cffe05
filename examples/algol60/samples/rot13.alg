begin
  comment A text filter: moves each letter thirteen places on, up to a full stop;

  procedure filter(alphabet); string alphabet;
  begin
    integer c;
  next:
    inchar(0, alphabet, c);
    if c > 52 then outchar(1, alphabet, c)
    else if c > 0 then outchar(1, alphabet, (c + 25) - (c + 25) % 52 * 52 + 1);
    if c != length(alphabet) then go to next
  end filter;

  filter("aAbBcCdDeEfFgGhHiIjJkKlLmMnNoOpPqQrRsStTuUvVwWxXyYzZ" " \n,!?'-0123456789.");
  outstring(1, "\n")
end
