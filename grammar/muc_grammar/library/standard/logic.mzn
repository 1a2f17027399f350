% Logic over arrays. Each holds if a condition is absent.

% An odd number of the conditions hold.
predicate xorall(array[$X] of var opt bool: x) = muc_has_absent(x) \/ muc_parity([item = true | item in x]);

% An even number of the conditions hold.
predicate iffall(array[$X] of var opt bool: x) = muc_has_absent(x) \/ not muc_parity([item = true | item in x]);

predicate muc_has_absent(array[$X] of var opt bool: x) = exists(item in x)(absent(item));

predicate muc_parity(array[int] of var bool: x) =
  let { set of int: I = index_set(x), int: half = length(x) div 2 } in
  if half = 0 then exists(x)
  else muc_parity(x[min(I)..min(I) + half - 1]) xor muc_parity(x[min(I) + half..max(I)]) endif;

% One of the conditions in x holds, or one of those in y does not.
predicate clause(array[$X] of var opt bool: x, array[$Y] of var opt bool: y) =
  muc_has_absent(x) \/ muc_has_absent(y) \/ exists(array1d(x)) \/ not forall(array1d(y));

% Each of these holds. A solver that takes assumptions can say which of them clash.
predicate assume(array[int] of var bool: b) = forall(b);
