-module(tide).
-export([ebb/1, flood/1]).

%% The depth in metres, some hours after high water.
-spec ebb(0..6) -> pos_integer().
ebb(Hours) -> 9 - Hours.

%% The depth in metres, some hours after low water.
-spec flood(0..6) -> pos_integer().
flood(Hours) -> ebb(6 - Hours).
