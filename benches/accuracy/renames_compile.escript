#!/usr/bin/env escript
%%! +sbwt none +sbwtdcpu none +sbwtdio none
%%
%% Usage: renames_compile.escript ROOT SCRATCH
%%
%% Runs the compiler's front end (preprocessor, parse transforms, erl_lint) on every module under
%% ROOT, then xref on all of them. Prints a line for each finding:
%%
%%   problem FILE:LINE: TEXT      an error, a warning, an undefined call, a missing callback or a lost test case
%%   called M:F/A                 another function calls it
%%   uncalled M:F/A               none does
-mode(compile).

main([Root, Scratch]) ->
    ok = io:setopts([{encoding, unicode}]),
    [Beams, Lib] = [filename:absname(filename:join(Scratch, Name)) || Name <- ["ebin", "lib"]],
    [ok = filelib:ensure_path(Dir) || Dir <- [Beams, Lib]],
    ok = file:set_cwd(Root),
    %% -include_lib must find these applications, not the installed ones.
    [file:make_symlink(filename:absname(App), filename:join(Lib, hd(string:split(filename:basename(App), "-"))))
     || App <- filelib:wildcard("*") ++ filelib:wildcard("{apps,deps,lib,src}/*"), filelib:is_dir(App)],
    Folders = lists:usort([filename:dirname(Header) || Header <- filelib:wildcard("**/*.hrl")]),
    Modules = lists:append([compile(File, Lib, Folders, Beams) || File <- filelib:wildcard("**/*.erl")]),
    check_behaviours(Modules),
    xref(Beams);
main(_) ->
    io:format(standard_error, "usage: renames_compile.escript ROOT SCRATCH~n", []),
    halt(2).

compile(File, Lib, Folders, Beams) ->
    %% Several applications may have a header of one name, so the nearest folders come first.
    Shared = fun(Dir) -> binary:longest_common_prefix([unicode:characters_to_binary(P) || P <- [Dir, File]]) end,
    Nearest = [Dir || {_, Dir} <- lists:sort([{-Shared(Dir), Dir} || Dir <- Folders])],
    {Own, Others} = lists:partition(fun(Dir) -> hd(filename:split(Dir)) =:= hd(filename:split(File)) end, Nearest),
    %% Makefiles pass these to the modules that do not define them.
    {ok, Text} = file:read_file(File),
    Macros = [{d, Name, "0"} || Name <- ['VSN', vsn, 'COMPILER_VSN'],
                                re:run(Text, ["define\\(", atom_to_list(Name)], [{capture, none}]) =:= nomatch],
    Options = [to_pp, binary, return | Macros] ++ [{i, Dir} || Dir <- Own ++ [Lib | Others]],
    case compile:file(File, Options) of
        {ok, _, Forms, Warnings} ->
            report(File, Warnings),
            [write_beam(File, Forms, Beams)];
        {error, Errors, Warnings} ->
            report(File, Errors ++ Warnings),
            []
    end.

report(File, Findings) ->
    [problem("~ts:~w: ~ts ~ts", [File, line(Location), filename:basename(In), Module:format_error(Reason)])
     || {In, List} <- Findings, {Location, Module, Reason} <- List, not is_about_behaviour(Reason)].

line({Line, _Column}) -> Line;
line(Line) -> Line.

%% erl_lint asks the installed behaviour, which has not been renamed.
is_about_behaviour(Reason) ->
    is_tuple(Reason) andalso string:find(io_lib:format("~w", [element(1, Reason)]), "_behaviour") =/= nomatch.

%% xref reads only the exports and the debug information, so no code is generated.
write_beam(File, Forms, Beams) ->
    [Module] = [Name || {attribute, _, module, Name} <- Forms],
    filename:basename(File, ".erl") =:= atom_to_list(Module) orelse problem("~ts:1: holds ~tw", [File, Module]),
    Listed = attributes(export, Forms),
    Exports = [{F, A} || {function, _, F, A, _} <- Forms,
                         lists:member({F, A}, Listed) orelse lists:member(export_all, attributes(compile, Forms))],
    [problem("~ts:1: lists ~tw, which is no test case", [File, Case])
     || lists:suffix("_SUITE.erl", File), Case <- listed([all, groups], [], Forms), not lists:member({Case, 1}, Exports)],
    Stubs = [{function, 1, F, A, [{clause, 1, lists:duplicate(A, {var, 1, '_'}), [], [{atom, 1, ok}]}]}
             || {F, A} <- Exports],
    {ok, _, Beam} = compile:forms([{attribute, 1, module, Module}, {attribute, 1, export, Exports} | Stubs],
                                  [{debug_info, {erl_abstract_code, {Forms, []}}}, no_copt, no_ssa_opt, no_postopt]),
    ok = file:write_file(filename:join(Beams, atom_to_list(Module) ++ ".beam"), Beam),
    {Module, #{exports => Exports,
               behaviours => attributes(behaviour, Forms) ++ attributes(behavior, Forms),
               callbacks => [Callback || {Callback, _} <- attributes(callback, Forms)]}}.

%% The atoms in the lists of these functions and of those that they call. Nothing is run, so the
%% properties of groups are among them, before the renames as well as after.
listed([], _Seen, _Forms) -> [];
listed([Name | Rest], Seen, Forms) ->
    Nodes = [Node || {function, _, F, 0, _} = Form <- Forms, F =:= Name, not lists:member(Name, Seen),
                     Node <- erl_syntax_lib:fold(fun(N, Ns) -> [erl_syntax:revert(N) | Ns] end, [], Form)],
    [Atom || {cons, _, _, _} = List <- Nodes, {atom, _, Atom} <- erl_syntax:list_prefix(List)]
        ++ listed([F || {call, _, {atom, _, F}, []} <- Nodes] ++ Rest, [Name | Seen], Forms).

attributes(Name, Forms) ->
    lists:flatten([Value || {attribute, _, Key, Value} <- Forms, Key =:= Name]).

%% Optional callbacks count too: a module that loses one still compiles, but is broken.
check_behaviours(Modules) ->
    [case lists:keyfind(Behaviour, 1, Modules) of
         {_, #{callbacks := Callbacks}} ->
             [problem("~tw:1: lacks ~tw:~tw/~w", [Module, Behaviour, F, A]) || {F, A} <- Callbacks -- Exports];
         false ->
             problem("~tw:1: behaviour ~tw undefined", [Module, Behaviour])
     end
     || {Module, #{exports := Exports, behaviours := Behaviours}} <- Modules, Behaviour <- Behaviours].

xref(Beams) ->
    {ok, _} = xref:start(server),
    ok = xref:set_default(server, [{warnings, false}, {verbose, false}, {builtins, true}]),
    {ok, _} = xref:add_directory(server, Beams),
    {ok, Undefined} = xref:analyze(server, undefined_function_calls),
    [problem("~ts:1: calls undefined ~ts", [mfa(From), mfa(To)]) || {From, To} <- Undefined],
    {ok, Calls} = xref:q(server, "E"),
    {ok, Functions} = xref:q(server, "X + L"),
    Called = sets:from_list([To || {From, To} <- Calls, From =/= To], [{version, 2}]),
    [case sets:is_element(Function, Called) of
         true -> io:format("called ~ts~n", [mfa(Function)]);
         false -> io:format("uncalled ~ts~n", [mfa(Function)])
     end
     || Function <- Functions].

mfa({M, F, A}) -> io_lib:format("~tw:~tw/~w", [M, F, A]).

problem(Format, Arguments) ->
    io:format("problem ~ts~n", [string:replace(io_lib:format(Format, Arguments), "\n", " ", all)]).
