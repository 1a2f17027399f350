% Sorted arrays.

% The items of xs in increasing order.
function array[$$E] of var $$T: sort(array[$$E] of var $$T: xs) =
  if is_fixed(xs) then sort_by(xs, fix(xs))
  else arrayXd(xs, [xs[i] | i in arg_sort(xs)]) endif;
function array[$$E] of $$T: sort(array[$$E] of $$T: xs) = sort_by(xs, xs);
function array[$$E] of bool: sort(array[$$E] of bool: xs) = sort_by(xs, bool2int(xs));
function array[$$E] of float: sort(array[$$E] of float: xs) = sort_by(xs, xs);

% ys is xs in increasing order.
predicate sort(array[int] of var int: xs, array[int] of var int: ys) =
  muc_same_length("sort", xs, ys) /\ increasing(ys) /\ array1d(ys) = array1d(sort(xs));

% The indices of xs, ordered by their items. Equal items keep their order.
function array[int] of var $$E: arg_sort(array[$$E] of var int: xs) =
  if is_fixed(xs) then sort_by([i | i in index_set(xs)], array1d(fix(xs))) else muc_arg_sort(xs) endif;
function array[int] of var $$E: arg_sort(array[$$E] of var float: xs) =
  if is_fixed(xs) then sort_by([i | i in index_set(xs)], array1d(fix(xs))) else muc_arg_sort(xs) endif;

function array[int] of var $$E: muc_arg_sort(array[$$E] of var $T: xs) =
  let {
    set of $$E: I = index_set(xs),
    any: rank = arrayXd(xs, [
      1 + count(j in I where j != i)(if j < i then xs[j] <= xs[i] else xs[j] < xs[i] endif) | i in I
    ])
  } in [to_enum(I, sum(i in I)(i * (rank[i] = place))) | place in 1..length(xs)];

% The permutation holds the indices of xs, ordered by their items.
predicate arg_sort(array[int] of var int: xs, array[int] of var int: permutation) =
  length(permutation) = length(xs) /\ array1d(permutation) = arg_sort(xs);
predicate arg_sort(array[int] of var float: xs, array[int] of var int: permutation) =
  length(permutation) = length(xs) /\ array1d(permutation) = arg_sort(xs);

% No item is greater than a later one. Absent items are left out.
predicate increasing(array[$X] of var int: xs) = muc_rising(false, array1d(xs));
predicate increasing(array[$X] of var set of int: xs) = muc_rising(false, array1d(xs));
predicate increasing(array[$X] of var opt int: xs) = muc_rising_opt(false, array1d(xs));
predicate increasing(array[$X] of var opt float: xs) = muc_rising_opt(false, array1d(xs));

% Each item is less than every later one. Absent items are left out.
predicate strictly_increasing(array[$X] of var int: xs) = muc_rising(true, array1d(xs));
predicate strictly_increasing(array[$X] of var set of int: xs) = muc_rising(true, array1d(xs));
predicate strictly_increasing(array[$X] of var opt int: xs) = muc_rising_opt(true, array1d(xs));
predicate strictly_increasing(array[$X] of var opt float: xs) = muc_rising_opt(true, array1d(xs));

% No item is less than a later one. Absent items are left out.
predicate decreasing(array[$X] of var int: xs) = increasing(reverse(array1d(xs)));
predicate decreasing(array[$X] of var set of int: xs) = increasing(reverse(array1d(xs)));
predicate decreasing(array[$X] of var opt int: xs) = increasing(reverse(array1d(xs)));
predicate decreasing(array[$X] of var opt float: xs) = increasing(reverse(array1d(xs)));

% Each item is greater than every later one. Absent items are left out.
predicate strictly_decreasing(array[$X] of var int: xs) =
  strictly_increasing(reverse(array1d(xs)));
predicate strictly_decreasing(array[$X] of var set of int: xs) =
  strictly_increasing(reverse(array1d(xs)));
predicate strictly_decreasing(array[$X] of var opt int: xs) =
  strictly_increasing(reverse(array1d(xs)));
predicate strictly_decreasing(array[$X] of var opt float: xs) =
  strictly_increasing(reverse(array1d(xs)));

predicate muc_rising(bool: is_strict, array[int] of var $T: xs) =
  forall(i in 2..length(xs))(if is_strict then xs[i - 1] < xs[i] else xs[i - 1] <= xs[i] endif);

% A comparison with an absent item holds, so neighbours alone would not do.
predicate muc_rising_opt(bool: is_strict, any: xs) =
  forall(i, j in 1..length(xs) where i < j)(if is_strict then xs[i] < xs[j] else xs[i] <= xs[j] endif);
