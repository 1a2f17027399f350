% Trees and paths in a graph, given as in graphs.mzn. Edge e weighs w[e].

% The subgraph is a tree whose edges lead away from the root.
predicate dtree(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) =
  dreachable(from, to, root, ns, es) /\
  forall(n in index_set(ns))(muc_degree(n, to, es) = (ns[n] /\ n != root));
predicate dtree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) = muc_has_size(N, E, ns, es) /\ dtree(from, to, root, ns, es);

% The subgraph is a tree that holds the root.
predicate tree(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) = reachable(from, to, root, ns, es) /\ sum(es) = sum(ns) - 1;
predicate tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) = muc_has_size(N, E, ns, es) /\ tree(from, to, root, ns, es);

% The subgraph is a path that leads from the source to the sink.
predicate dpath(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  dtree(from, to, source, ns, es) /\ ns[sink] /\
  forall(n in index_set(ns))(muc_degree(n, from, es) = (ns[n] /\ n != sink));
predicate dpath(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) = muc_has_size(N, E, ns, es) /\ dpath(from, to, source, sink, ns, es);

% The subgraph is a path between the source and the sink.
predicate path(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) =
  tree(from, to, source, ns, es) /\ ns[sink] /\
  forall(n in index_set(ns))(
    muc_degree(n, from, es) + muc_degree(n, to, es) = 2 * ns[n] - (n = source) - (n = sink)
  );
predicate path(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) = muc_has_size(N, E, ns, es) /\ path(from, to, source, sink, ns, es);

function var int: muc_degree(int: n, array[int] of int: end, array[int] of var bool: es) =
  count(e in index_set(es) where end[e] = n)(es[e]);

% The subgraph is a path of this weight that leads from the source to the sink.
predicate bounded_dpath(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = dpath(from, to, source, sink, ns, es) /\ weight_bound = muc_dot(w, es);
predicate bounded_dpath(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: source,
  var int: sink, array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = muc_has_size(N, E, ns, es) /\ bounded_dpath(from, to, w, source, sink, ns, es, weight_bound);

% The subgraph is a path of this weight between the source and the sink.
predicate bounded_path(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = path(from, to, source, sink, ns, es) /\ weight_bound = muc_dot(w, es);
predicate bounded_path(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: source,
  var int: sink, array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = muc_has_size(N, E, ns, es) /\ bounded_path(from, to, w, source, sink, ns, es, weight_bound);

% The subgraph is a tree of this weight whose edges lead away from the root.
predicate dsteiner(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = muc_has_size(N, E, ns, es) /\ dtree(from, to, root, ns, es) /\ weight_bound = muc_dot(w, es);

% The subgraph is a tree of this weight.
predicate steiner(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = muc_has_size(N, E, ns, es) /\ tree(from, to, arg_max(ns), ns, es) /\ weight_bound = muc_dot(w, es);

% The edges form a tree of this weight that leads from the root to every node.
predicate d_weighted_spanning_tree(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: es, var int: weight_bound
) = dtree(from, to, root, muc_every(1..max(from ++ to)), es) /\ weight_bound = muc_dot(w, es);
predicate d_weighted_spanning_tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: es, var int: weight_bound
) =
  muc_sizes("a graph's edges", [E, length(es)]) /\
  dtree(from, to, root, muc_every(1..N), es) /\ weight_bound = muc_dot(w, es);

% The edges form a tree of this weight that joins every node.
predicate weighted_spanning_tree(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, array[int] of var bool: es,
  var int: weight_bound
) = tree(from, to, 1, muc_every(1..max(from ++ to)), es) /\ weight_bound = muc_dot(w, es);
predicate weighted_spanning_tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
  array[int] of var bool: es, var int: weight_bound
) =
  muc_sizes("a graph's edges", [E, length(es)]) /\
  tree(from, to, 1, muc_every(1..N), es) /\ weight_bound = muc_dot(w, es);

function array[int] of bool: muc_every(set of int: Node) = array1d(Node, [true | n in Node]);
