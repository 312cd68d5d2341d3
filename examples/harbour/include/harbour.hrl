-define(SEA, tide).

-record(ship, {name :: atom(), draught :: pos_integer()}).
