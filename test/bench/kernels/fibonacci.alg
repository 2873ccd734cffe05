begin comment The 37th Fibonacci number, by recursion;
  comment pragma unchecked;
  integer procedure fibonacci(n); value n; integer n;
    fibonacci := if n < 2 then n else fibonacci(n - 1) + fibonacci(n - 2);
  outinteger(1, fibonacci(37))
end
