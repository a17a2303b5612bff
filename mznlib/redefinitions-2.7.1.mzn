predicate float_ceil(var float: x, var int: y);
predicate float_floor(var float: x, var int: y);
predicate float_round(var float: x, var int: y);

predicate float_ceil_reif(var float: x, var int: y, var bool: b);
predicate float_floor_reif(var float: x, var int: y, var bool: b);
predicate float_round_reif(var float: x, var int: y, var bool: b);
