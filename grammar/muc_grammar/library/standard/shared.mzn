% What many globals share.

test muc_same_length(string: name, array[$X] of any $T: a, array[$Y] of any $U: b) =
  assert(length(a) = length(b), "\(name): its arrays have \(length(a)) and \(length(b)) items, but must match");

predicate muc_within(array[$X] of var int: xs, set of int: values) = forall(x in xs)(x in values);
predicate muc_within(array[$X] of var opt int: xs, set of int: values) =
  forall(x in xs)(absent(x) \/ muc_value(x) in values);
predicate muc_within(array[$X] of var set of int: xs, set of int: values) = forall(x in xs)(x subset values);

function var int: muc_dot(array[int] of int: weights, array[int] of var int: xs) =
  let { any: w = array1d(weights), any: x = array1d(xs), constraint muc_same_length("a weighted sum", w, x) } in
  sum(i in index_set(w))(w[i] * x[i]);

test muc_sizes(string: name, array[int] of int: sizes) =
  assert(forall(size in sizes)(size = sizes[1]), "\(name): the sizes \(sizes) of its arguments must match");
