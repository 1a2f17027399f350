% Finding, reading and replacing the items of an array.

% The item of x at the index.
function any $T: element(var int: i, array[int] of any $T: x) = x[i];
function any $T: element(var int: i, var int: j, array[int, int] of any $T: x) = x[i, j];

% y is the item of x at index i.
predicate element(var int: i, array[int] of any $T: x, any $T: y) = y = x[i];

% y is one of the items of x.
% alias member: set_member
predicate member(array[$X] of any $T: x, any $T: y) = exists(item in x)(item = y);
predicate member(var set of int: x, var int: y) = y in x;

% min_value is the least item of xs.
predicate minimum(var int: min_value, array[$X] of var int: xs) = min_value = min(xs);
predicate minimum(var float: min_value, array[$X] of var float: xs) = min_value = min(xs);

% max_value is the greatest item of xs.
predicate maximum(var int: max_value, array[$X] of var int: xs) = max_value = max(xs);
predicate maximum(var float: max_value, array[$X] of var float: xs) = max_value = max(xs);

% The first index of the least item that occurs, or the first of all if none does.
function var $$E: arg_min(array[$$E] of var opt int: xs) = muc_first_index(xs, min_weak(xs));
function var $$E: arg_min(array[$$E] of var opt float: xs) = muc_first_index(xs, min_weak(xs));

% The first index of the greatest item that occurs, or the first of all if none does.
function var $$E: arg_max(array[$$E] of var opt int: xs) = muc_first_index(xs, max_weak(xs));
function var $$E: arg_max(array[$$E] of var opt float: xs) = muc_first_index(xs, max_weak(xs));

% The first index of the least item, or absent if no item occurs.
function var opt $$E: arg_min_weak(array[$$E] of var opt int: xs) =
  if exists(x in xs)(occurs(x)) then arg_min(xs) else <> endif;
function var opt $$E: arg_min_weak(array[$$E] of var opt float: xs) =
  if exists(x in xs)(occurs(x)) then arg_min(xs) else <> endif;

% The first index of the greatest item, or absent if no item occurs.
function var opt $$E: arg_max_weak(array[$$E] of var opt int: xs) =
  if exists(x in xs)(occurs(x)) then arg_max(xs) else <> endif;
function var opt $$E: arg_max_weak(array[$$E] of var opt float: xs) =
  if exists(x in xs)(occurs(x)) then arg_max(xs) else <> endif;

% idx is the first index of the least item.
predicate minimum_arg(array[int] of var int: xs, var int: idx) = idx = arg_min(xs);
predicate minimum_arg(array[int] of var float: xs, var int: idx) = idx = arg_min(xs);

% idx is the first index of the greatest item.
predicate maximum_arg(array[int] of var int: xs, var int: idx) = idx = arg_max(xs);
predicate maximum_arg(array[int] of var float: xs, var int: idx) = idx = arg_max(xs);

% The first index at which xs has the value, which it must have.
function var $$E: arg_val(array[$$E] of any $T: xs, any $T: value) =
  let { constraint exists(item in xs)(item = value) } in muc_first_index(xs, value);

% The first index at which xs has the value, or absent if there is none.
function var opt $$E: arg_val_weak(array[$$E] of any $T: xs, any $T: value) =
  arg_val(xs, value) default <>;

function var $$E: muc_first_index(array[$$E] of any $T: xs, any $T: value) =
  min(i in index_set(xs))(if xs[i] = value then i else max(index_set(xs)) endif);

% The array I with v at index i, if it has that index.
function array[$$E] of var $$T: write(array[$$E] of var $$T: I, var $$E: i, var $$T: v) =
  writes_seq(I, [i], [v]);

% O is the array I with v at index i.
predicate write(array[int] of var int: I, var int: i, var int: v, array[int] of var int: O) =
  O = write(I, i, v);

% The array I with V[k] at index P[k], for every k at once.
function array[$$X] of var $$T: writes(
  array[$$X] of var $$T: I, array[int] of var $$X: P, array[int] of var $$T: V
) =
  let {
    constraint muc_same_length("writes", P, V) /\ muc_within(P, index_set(I)),
    constraint forall(j, k in index_set(P) where j < k)(P[j] = P[k] -> V[j] = V[k])
  } in writes_seq(I, P, V);

% O is the array I with V[k] at index P[k], for every k at once.
predicate writes(
  array[int] of var int: I, array[int] of var int: P, array[int] of var int: V,
  array[int] of var int: O
) = O = writes(I, P, V);

% The array I with V[k] at index P[k], for each k in turn.
function array[$$X] of var $$T: writes_seq(
  array[$$X] of var $$T: I, array[int] of var $$X: P, array[int] of var $$T: V
) =
  let { constraint muc_same_length("writes", P, V) } in arrayXd(I, [
    ([I[i]] ++ V)[1 + max([0] ++ [k * (array1d(P)[k] = i) | k in 1..length(P)])] | i in index_set(I)
  ]);

% O is the array I with V[k] at index P[k], for each k in turn.
predicate writes_seq(
  array[int] of var int: I, array[int] of var int: P, array[int] of var int: V,
  array[int] of var int: O
) = O = writes_seq(I, P, V);
