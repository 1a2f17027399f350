% Words that a table, an automaton or a decision diagram accepts.

% xs is one of the rows of the table. An absent value matches any other.
predicate table(array[int] of var opt int: xs, array[int, int] of opt int: tuples) =
  exists(i in index_set_1of2(tuples))(forall(j in 1..length(xs))(
    let { any: x = array1d(xs)[j], any: cell = array1d(tuples[i, ..])[j] } in absent(x) \/ absent(cell) \/ x = cell
  ));

% From state q0, the transitions d[state, symbol] take xs to a state in F. State 0, or <>, rejects.
predicate regular(array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F) =
  muc_accepts(xs, array2d(1..Q, S, d), q0, F);
predicate regular(array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
  regular(xs, Q, 1..S, d, q0, F);
predicate regular(array[int] of var int: xs, array[int, int] of opt int: d, int: q0, set of int: F) =
  let { int: rejecting = min(index_set_1of2(d)) - 1 } in
  muc_accepts(xs, arrayXd(d, [state default rejecting | state in d]), q0, F);

predicate muc_accepts(array[int] of var int: xs, array[int, int] of int: next, int: initial, set of int: accepting) =
  ([initial] ++ muc_states(array1d(xs), next, 1, length(xs), initial))[length(xs) + 1] in accepting;

% The state after each symbol from the first to the last.
function array[int] of var int: muc_states(
  array[int] of var int: xs, array[int, int] of int: next, int: first, int: last, var int: state
) =
  if first > last then []
  elseif first = last then [next[state, xs[first]]]
  else
    let { int: middle = (first + last) div 2, any: head = muc_states(xs, next, first, middle, state) } in
    head ++ muc_states(xs, next, middle + 1, last, head[length(head)])
  endif;

% A regular constraint, where total_cost is the sum of the costs of the transitions taken.
predicate cost_regular(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
  array[int, int] of int: cost, var int: total_cost
) =
  muc_same_length("cost_regular", d, cost) /\
  let { any: word = array1d(xs), any: state = [q0] ++ muc_states(word, array2d(1..Q, 1..S, d), 1, length(xs), q0) } in
  state[length(state)] in F /\ total_cost = sum(i in 1..length(xs))(cost[state[i], word[i]]);

% From state q0, some choice among the states in d[state, symbol] takes xs to a state in F.
predicate regular_nfa(array[int] of var int: xs, array[int, int] of set of int: d, int: q0, set of int: F) =
  let {
    set of int: State = index_set_1of2(d),
    any: label = array2d(State, State, [{s | s in index_set_2of2(d) where q in d[p, s]} | p, q in State]),
    any: reached = muc_reached(array1d(xs), label, 1, length(xs), array1d(State, [q = q0 | q in State]))
  } in exists(q in F)(reached[q]);
predicate regular_nfa(
  array[int] of var int: xs, int: Q, set of int: S, array[int, int] of set of int: d, int: q0, set of int: F
) = regular_nfa(xs, array2d(1..Q, S, d), q0, F);
predicate regular_nfa(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F
) = regular_nfa(xs, Q, 1..S, d, q0, F);

function array[int] of var bool: muc_reached(
  array[int] of var int: xs, array[int, int] of set of int: label, int: first, int: last,
  array[int] of var bool: at
) =
  let { int: middle = (first + last) div 2, set of int: State = index_set(at) } in
  if first > last then at
  elseif first = last then
    arrayXd(at, [exists(p in State where card(label[p, q]) > 0)(at[p] /\ xs[first] in label[p, q]) | q in State])
  else muc_reached(xs, label, middle + 1, last, muc_reached(xs, label, first, middle, at)) endif;

% xs labels a path from node 1 to node 0. Edge e leaves a node of level i if xs[i] is in label[e].
% alias mdd: mdd_nondet
predicate mdd(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: to
) =
  muc_is_diagram(xs, N, level, E, from, to) /\
  let { any: at = muc_descend(array1d(xs), [level[n] | n in from], from, label, to, 1, length(xs), [true]) } in
  0 in index_set(at) /\ at[0];

test muc_is_diagram(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of int: to
) =
  muc_sizes("mdd", [N, length(level)]) /\ muc_sizes("mdd", [E, length(from), length(to)]) /\
  assert(forall(depth in level)(depth <= length(xs)), "mdd: it has more levels than variables");

% Which nodes are reached below the last level, given those that are at the first.
function array[int] of var bool: muc_descend(
  array[int] of var int: xs, array[int] of int: depth, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: to, int: first, int: last, array[int] of var bool: at
) =
  let { int: middle = (first + last) div 2 } in
  if first > last then at
  elseif first = last then
    let {
      set of int: Edge = {e | e in index_set(depth) where depth[e] = first /\ from[e] in index_set(at)},
      set of int: Node = dom_bounds_array([to[e] | e in Edge])
    } in array1d(Node, [exists(e in Edge where to[e] = n)(at[from[e]] /\ xs[first] in label[e]) | n in Node])
  else
    muc_descend(xs, depth, from, label, to, middle + 1, last, muc_descend(xs, depth, from, label, to, first, middle, at))
  endif;

% An mdd constraint with one edge at most for each node and value. The path's edges cost total_cost.
predicate cost_mdd(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, var int: total_cost
) =
  muc_is_diagram(xs, N, level, E, from, to) /\ muc_sizes("cost_mdd", [E, length(cost), length(label)]) /\
  let { any: edge = muc_route(array1d(xs), [level[n] | n in from], from, label, to, 1, length(xs), 1) } in
  to[edge[length(xs)]] = 0 /\ total_cost = sum(e in edge)(cost[e]);

% The edge taken at each level from the first to the last, or 0 where there is none.
function array[int] of var int: muc_route(
  array[int] of var int: xs, array[int] of int: depth, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: to, int: first, int: last, var int: node
) =
  if first >= last then
    [max([0] ++ [e * (node = from[e] /\ xs[first] in label[e]) | e in index_set(depth) where depth[e] = first])]
  else
    let { int: middle = (first + last) div 2, any: head = muc_route(xs, depth, from, label, to, first, middle, node) } in
    head ++ muc_route(xs, depth, from, label, to, middle + 1, last, to[head[length(head)]])
  endif;
