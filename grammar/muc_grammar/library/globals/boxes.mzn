% Boxes in space.

% No two rectangles overlap.
predicate diffn(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) = muc_diffn("diffn", false, array1d(x), array1d(y), array1d(dx), array1d(dy));

% No two rectangles overlap. One without area may be anywhere.
predicate diffn_nonstrict(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) = muc_diffn("diffn_nonstrict", true, array1d(x), array1d(y), array1d(dx), array1d(dy));

predicate muc_diffn(
  string: name, bool: flat_is_free, array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: width, array[int] of var int: height
) =
  forall([muc_same_length(name, x, y), muc_same_length(name, x, width), muc_same_length(name, x, height)]) /\
  forall(i, j in 1..length(x) where i < j)(
    muc_apart(x, width, i, j) \/ muc_apart(y, height, i, j) \/
    flat_is_free /\ (width[i] = 0 \/ width[j] = 0 \/ height[i] = 0 \/ height[j] = 0)
  ) /\
  if length(x) > 2 /\ forall(size in width ++ height)(if is_fixed(size) then fix(size) > 0 else false endif)
  then sum(i in 1..length(x))(width[i] * height[i]) <= muc_extent(x, width) * muc_extent(y, height)
  endif;

function var int: muc_extent(array[int] of var int: start, array[int] of var int: size) =
  max(i in index_set(start))(start[i] + size[i]) - min(start);

% No two boxes overlap. A row is a box, and a column a dimension.
predicate diffn_k(array[int, int] of var int: box_posn, array[int, int] of var int: box_size) =
  muc_same_length("diffn_k", box_posn, box_size) /\
  forall(i, j in index_set_1of2(box_posn) where i < j)(
    geost_nonoverlap_k(box_posn[i, ..], box_size[i, ..], box_posn[j, ..], box_size[j, ..])
  );

% No two boxes overlap. A row is a box, and a column a dimension. One without volume may be anywhere.
predicate diffn_nonstrict_k(array[int, int] of var int: box_posn, array[int, int] of var int: box_size) =
  muc_same_length("diffn_k", box_posn, box_size) /\
  forall(i, j in index_set_1of2(box_posn) where i < j)(
    member(box_size[i, ..] ++ box_size[j, ..], 0) \/
    geost_nonoverlap_k(box_posn[i, ..], box_size[i, ..], box_posn[j, ..], box_size[j, ..])
  );

% The box at x1 of size w1 does not overlap the box at x2 of size w2.
predicate geost_nonoverlap_k(
  array[int] of var int: x1, array[int] of var int: w1, array[int] of var int: x2, array[int] of var int: w2
) =
  muc_sizes("geost_nonoverlap_k", [length(x1), length(w1), length(x2), length(w2)]) /\
  exists(k in index_set(x1))(x1[k] + w1[k] <= x2[k] \/ x2[k] + w2[k] <= x1[k]);

% No two objects overlap. Object o is at xs[o, ..], and is made of the boxes in shape[kind[o]].
predicate geost(
  array[int, int] of int: rect_size, array[int, int] of int: rect_offset, array[int] of set of int: shape,
  array[int, int] of var int: xs, array[int] of var int: kind
) =
  let { set of int: K = index_set_2of2(xs) } in
  muc_same_length("geost", rect_size, rect_offset) /\ muc_sizes("geost", [card(index_set_1of2(xs)), length(kind)]) /\
  muc_within(kind, index_set(shape)) /\
  forall(o, p in index_set(kind) where o < p, r in muc_boxes(shape, kind[o]), s in muc_boxes(shape, kind[p]))(
    r in shape[kind[o]] /\ s in shape[kind[p]] -> exists(k in K)(
      xs[o, k] + rect_offset[r, k] + rect_size[r, k] <= xs[p, k] + rect_offset[s, k] \/
      xs[p, k] + rect_offset[s, k] + rect_size[s, k] <= xs[o, k] + rect_offset[r, k]
    )
  );
predicate geost(
  int: k, array[int, int] of int: rect_size, array[int, int] of int: rect_offset,
  array[int] of set of int: shape, array[int, int] of var int: xs, array[int] of var int: kind
) = geost(rect_size, rect_offset, shape, xs, kind);

function set of int: muc_boxes(array[int] of set of int: shape, var int: kind) =
  array_union([shape[s] | s in index_set(shape) where s in dom(kind)]);

% As geost, with every object between the bounds.
predicate geost_bb(
  array[int, int] of int: rect_size, array[int, int] of int: rect_offset, array[int] of set of int: shape,
  array[int, int] of var int: xs, array[int] of var int: kind,
  array[int] of var int: lower_bound, array[int] of var int: upper_bound
) =
  muc_sizes("geost_bb", [card(index_set_2of2(xs)), length(lower_bound), length(upper_bound)]) /\
  geost(rect_size, rect_offset, shape, xs, kind) /\
  forall(o in index_set(kind), r in muc_boxes(shape, kind[o]), k in index_set_2of2(xs))(
    r in shape[kind[o]] -> lower_bound[k] <= xs[o, k] + rect_offset[r, k] /\
      xs[o, k] + rect_offset[r, k] + rect_size[r, k] <= upper_bound[k]
  );
predicate geost_bb(
  int: k, array[int, int] of int: rect_size, array[int, int] of int: rect_offset,
  array[int] of set of int: shape, array[int, int] of var int: xs, array[int] of var int: kind,
  array[int] of var int: lower_bound, array[int] of var int: upper_bound
) = geost_bb(rect_size, rect_offset, shape, xs, kind, lower_bound, upper_bound);

% As geost_bb, where some object touches each bound.
predicate geost_smallest_bb(
  array[int, int] of int: rect_size, array[int, int] of int: rect_offset, array[int] of set of int: shape,
  array[int, int] of var int: xs, array[int] of var int: kind,
  array[int] of var int: lower_bound, array[int] of var int: upper_bound
) =
  geost_bb(rect_size, rect_offset, shape, xs, kind, lower_bound, upper_bound) /\
  forall(k in index_set_2of2(xs), is_upper in [false, true])(
    exists(o in index_set(kind), r in muc_boxes(shape, kind[o]))(
      r in shape[kind[o]] /\
      xs[o, k] + rect_offset[r, k] = if is_upper then upper_bound[k] - rect_size[r, k] else lower_bound[k] endif
    )
  );
predicate geost_smallest_bb(
  int: k, array[int, int] of int: rect_size, array[int, int] of int: rect_offset,
  array[int] of set of int: shape, array[int, int] of var int: xs, array[int] of var int: kind,
  array[int] of var int: lower_bound, array[int] of var int: upper_bound
) = geost_smallest_bb(rect_size, rect_offset, shape, xs, kind, lower_bound, upper_bound);
