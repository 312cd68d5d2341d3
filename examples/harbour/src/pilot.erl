-module(pilot).
-export([can_enter/2, depths/0, ask/2]).

-include("harbour.hrl").

can_enter(#ship{draught = Draught}, Hours) ->
    ?SEA:ebb(Hours) > Draught.

depths() ->
    lists:map(fun tide:ebb/1, lists:seq(0, 6)).

ask(Lighthouse, Hours) ->
    rpc:call(Lighthouse, tide, ebb, [Hours]).
