% The search annotations that models written for Chuffed expect from a file of this name.

% Runs the search whose selector `select` chooses until it is done, and then chooses again.
annotation priority_search(
  array [int] of var int: x, array [int] of ann: search, ann: select, ann: explore
);

% Variable choices: any; the least upper bound; the greatest lower bound.
annotation random_order;
annotation smallest_largest;
annotation largest_smallest;
