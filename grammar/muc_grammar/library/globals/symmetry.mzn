% Dictionary order and precedence, which break symmetries.

% xs comes before ys in dictionary order.
% alias lex_less: lex_lt
predicate lex_less(array[int] of var $T: xs, array[int] of var $T: ys) =
  muc_lex(array1d(xs), array1d(ys), 1, min(length(xs), length(ys)), length(xs) < length(ys));

% xs comes before ys in dictionary order, or equals it.
% alias lex_lesseq: lex_leq
predicate lex_lesseq(array[int] of var $T: xs, array[int] of var $T: ys) =
  muc_lex(array1d(xs), array1d(ys), 1, min(length(xs), length(ys)), length(xs) <= length(ys));

% xs comes after ys in dictionary order.
predicate lex_greater(array[int] of var $T: xs, array[int] of var $T: ys) = lex_less(ys, xs);

% xs comes after ys in dictionary order, or equals it.
predicate lex_greatereq(array[int] of var $T: xs, array[int] of var $T: ys) = lex_lesseq(ys, xs);

predicate muc_lex(
  array[int] of var $T: xs, array[int] of var $T: ys, int: first, int: last, var bool: if_tied
) =
  let { int: middle = (first + last) div 2 } in
  if first > last then if_tied
  elseif first = last then xs[first] <= ys[first] /\ (xs[first] < ys[first] \/ if_tied)
  else muc_lex(xs, ys, first, middle, muc_lex(xs, ys, middle + 1, last, if_tied)) endif;

% Each column comes before the next in dictionary order, or equals it.
% alias lex_chain_lesseq: lex_chain
predicate lex_chain_lesseq(array[int, int] of var int: xs) =
  forall(j in index_set_2of2(xs) where j + 1 in index_set_2of2(xs))(lex_lesseq(xs[.., j], xs[.., j + 1]));

% Each column comes before the next in dictionary order.
predicate lex_chain_less(array[int, int] of var int: xs) =
  forall(j in index_set_2of2(xs) where j + 1 in index_set_2of2(xs))(lex_less(xs[.., j], xs[.., j + 1]));

% Each column comes after the next in dictionary order, or equals it.
predicate lex_chain_greatereq(array[int, int] of var int: xs) =
  lex_chain_lesseq(arrayXd(xs, [-item | item in xs]));

% Each column comes after the next in dictionary order.
predicate lex_chain_greater(array[int, int] of var int: xs) =
  lex_chain_less(arrayXd(xs, [-item | item in xs]));

% As lex_chain_lesseq. Each row sums to 1 if the kind is 1, and to at most 1 if it is 2.
predicate lex_chain_lesseq_orbitope(array[int, int] of var int: xs, int: kind) =
  lex_chain_lesseq(xs) /\ muc_orbitope(xs, kind);

% As lex_chain_greatereq. Each row sums to 1 if the kind is 1, and to at most 1 if it is 2.
predicate lex_chain_greatereq_orbitope(array[int, int] of var int: xs, int: kind) =
  lex_chain_greatereq(xs) /\ muc_orbitope(xs, kind);

predicate muc_orbitope(array[int, int] of var int: xs, int: kind) =
  forall(i in index_set_1of2(xs))((kind = 1 -> sum(xs[i, ..]) = 1) /\ (kind = 2 -> sum(xs[i, ..]) <= 1));

% Both the rows and the columns are in dictionary order.
predicate lex2(array[int, int] of var int: xs) =
  lex_chain_lesseq(xs) /\ lex_chain_lesseq(muc_transposed(xs));

% Both the rows and the columns are in strict dictionary order.
% alias lex2_strict: strict_lex2
predicate lex2_strict(array[int, int] of var int: xs) =
  lex_chain_less(xs) /\ lex_chain_less(muc_transposed(xs));

function array[int, int] of var int: muc_transposed(array[int, int] of var int: xs) =
  let { set of int: I = index_set_1of2(xs), set of int: J = index_set_2of2(xs) } in
  array2d(J, I, [xs[i, j] | j in J, i in I]);

% No map from one row of the permutations to another takes xs earlier in dictionary order.
predicate var_perm_sym(array[int] of var int: xs, array[int, int] of int: permutations) =
  forall(i, j in index_set_1of2(permutations) where i != j)(
    lex_lesseq(xs, sort_by([array1d(xs)[k] | k in permutations[j, ..]], array1d(permutations[i, ..])))
  );

% No rotation or reflection takes the square earlier in dictionary order.
predicate var_sqr_sym(array[int, int] of var int: xs) =
  let {
    int: n = card(index_set_1of2(xs)), array[int] of int: I = [i | i in 1..n],
    constraint assert(n = card(index_set_2of2(xs)), "var_sqr_sym needs a square"),
    any: square = array2d(1..n, 1..n, xs)
  } in
  forall(flips_rows, flips_columns, transposes in [false, true])(
    lex_lesseq(array1d(xs), [
      if transposes then square[j, i] else square[i, j] endif
      | i in if flips_rows then reverse(I) else I endif,
        j in if flips_columns then reverse(I) else I endif
    ])
  );

% Wherever xs has `after`, it has `before` somewhere earlier. A set that holds both has neither.
predicate value_precede(int: before, int: after, array[int] of var opt int: xs) =
  muc_precede([item = before | item in xs], [item = after | item in xs], 1, length(xs), true);
predicate value_precede(int: before, int: after, array[int] of var set of int: xs) =
  lex_lesseq([after in item | item in xs], [before in item | item in xs]);

predicate muc_precede(
  array[int] of var bool: early, array[int] of var bool: late, int: first, int: last, var bool: rest
) =
  let { int: middle = (first + last) div 2 } in
  if first > last then rest
  elseif first = last then not late[first] /\ (early[first] \/ rest)
  else muc_precede(early, late, first, middle, muc_precede(early, late, middle + 1, last, rest)) endif;

% The values first appear in xs in the given order.
predicate value_precede_chain(array[int] of int: order, array[int] of var opt int: xs) =
  forall(i in index_set(order) where i + 1 in index_set(order))(value_precede(order[i], order[i + 1], xs));
predicate value_precede_chain(array[int] of int: order, array[int] of var set of int: xs) =
  forall(i in index_set(order) where i + 1 in index_set(order))(value_precede(order[i], order[i + 1], xs));

% The positive values first appear in xs in the order 1, 2, 3 and so on. A set counts as its greatest value.
predicate seq_precede_chain(array[int] of var int: xs) =
  forall(i in index_set(xs))(xs[i] <= 1 + max([0] ++ [xs[j] | j in index_set(xs) where j < i]));
predicate seq_precede_chain(array[int] of var set of int: xs) = seq_precede_chain([max(s) | s in xs]);
