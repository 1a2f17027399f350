% Tasks that share a resource. A task whose start is absent does not run.

% At no time do the running tasks need more of the resource than the capacity.
% alias cumulative: cumulative_opt
predicate cumulative(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
  var int: capacity
) =
  muc_same_length("cumulative", start, duration) /\ muc_same_length("cumulative", start, resource) /\
  if length(start) > 0 then
    muc_work_fits(array1d(start), array1d(duration), array1d(resource), capacity) /\
    muc_hint(
      "cumulative", muc_cumulative(array1d(start), array1d(duration), array1d(resource), capacity),
      start, duration, resource, [capacity]
    )
  endif;
predicate cumulative(
  array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource,
  var int: capacity
) = cumulative(muc_times(start), duration, muc_if_running(start, resource), capacity);

function array[int] of var int: muc_times(array[int] of var opt int: start) = [s default 0 | s in start];

function array[int] of var int: muc_if_running(array[int] of var opt int: start, array[int] of var int: amount) =
  let { any: s = array1d(start), any: a = array1d(amount), constraint muc_same_length("a schedule", s, a) } in
  [a[i] * occurs(s[i]) | i in index_set(s)];

% The load only rises when a task starts, so those are the times to look at.
predicate muc_cumulative(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: demand,
  var int: capacity
) =
  let { set of int: Task = {i | i in index_set(start) where not muc_is_zero([duration[i], demand[i]])} } in
  capacity >= 0 /\ forall(amount in duration ++ demand)(amount >= 0) /\
  forall(j in Task)(
    duration[j] > 0 -> capacity >= demand[j] + sum(i in Task where i != j)(
      demand[i] * (start[i] <= start[j] /\ start[j] < start[i] + duration[i])
    )
  );

test muc_is_zero(array[int] of var int: factors) =
  exists(factor in factors where is_fixed(factor))(fix(factor) = 0);

% Implied by cumulative, but search would take exponential time to see it.
predicate muc_work_fits(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: demand,
  var int: capacity
) =
  let {
    set of int: Fixed = {i | i in index_set(start) where is_fixed([duration[i], demand[i]])},
    set of int: Task = {i | i in Fixed where fix(duration[i] * demand[i]) > 0}
  } in
  if card(Task) > 2 /\ is_fixed(capacity) then
    sum(i in Task)(duration[i] * demand[i]) <=
      capacity * (max(i in Task)(start[i] + duration[i]) - min(i in Task)(start[i]))
  endif;

% Whenever a machine runs a task, its tasks need at most its bound, or else at least its bound.
predicate cumulatives(
  array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: upper_bound
) = cumulatives(start, duration, resource, machine, upper_bound, true);
predicate cumulatives(
  array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: lower_bound
) = cumulatives(start, duration, resource, machine, lower_bound, false);
predicate cumulatives(
  array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r,
  array[int] of var int: m, array[int] of var int: b, bool: upper
) =
  let {
    any: start = muc_times(s), any: duration = muc_if_running(s, d), any: need = array1d(r),
    any: machine = array1d(m), set of int: Task = index_set(start)
  } in
  muc_sizes("cumulatives", [length(s), length(r), length(m)]) /\ muc_within(m, index_set(b)) /\
  forall(j in Task, time in [start[j], start[j] + duration[j]])(
    let {
      any: runs = [machine[i] = machine[j] /\ start[i] <= time /\ time < start[i] + duration[i] | i in Task],
      var int: load = sum(i in Task)(need[i] * runs[i])
    } in exists(runs) -> if upper then load <= b[machine[j]] else load >= b[machine[j]] endif
  );

% No two tasks overlap. A task of no duration may be anywhere.
% alias disjunctive: unary disjunctive_opt
predicate disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  muc_same_length("disjunctive", start, duration) /\
  let { any: s = array1d(start), any: d = array1d(duration), any: ones = [1 | i in start] } in
  muc_work_fits(s, d, ones, 1) /\
  muc_hint(
    "cumulative",
    forall(item in d)(item >= 0) /\ forall(i, j in 1..length(s) where i < j)(
      d[i] = 0 \/ d[j] = 0 \/ muc_apart(s, d, i, j)
    ),
    s, d, ones, [1]
  );
predicate disjunctive(array[int] of var opt int: start, array[int] of var int: duration) =
  forall(item in duration)(item >= 0) /\ disjunctive(muc_times(start), muc_if_running(start, duration));

% No two tasks overlap, and no task of no duration is inside another.
predicate disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  disjunctive(start, duration) /\
  let { any: s = array1d(start), any: d = array1d(duration) } in
  forall(i, j in 1..length(s) where i < j)(muc_apart(s, d, i, j));
predicate disjunctive_strict(array[int] of var opt int: start, array[int] of var int: duration) =
  disjunctive(start, duration) /\
  let { any: s = array1d(start), any: times = muc_times(start), any: d = array1d(duration) } in
  forall(i, j in 1..length(s) where i < j)(absent(s[i]) \/ absent(s[j]) \/ muc_apart(times, d, i, j));

predicate muc_apart(array[int] of var int: start, array[int] of var int: size, int: i, int: j) =
  start[i] + size[i] <= start[j] \/ start[j] + size[j] <= start[i];

% The span runs from the first start to the last end of the tasks. Without any, it is absent.
predicate span(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start,
  array[int] of var int: duration
) =
  muc_same_length("span", start, duration) /\ span_start = min_weak(start) /\
  span_duration = ((max(i in index_set(start))(start[i] ~+ duration[i]) - min(start)) default 0);

% At most one of the tasks runs, and the span is that task.
predicate alternative(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start,
  array[int] of var int: duration
) =
  muc_same_length("alternative", start, duration) /\
  count(s in start)(occurs(s)) = occurs(span_start) /\ (absent(span_start) -> span_duration = 0) /\
  forall(i in index_set(start))(occurs(start[i]) -> span_start = start[i] /\ span_duration = duration[i]);
