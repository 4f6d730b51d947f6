namespace Redoubt.Formats.Export;

/// <summary>
/// A supervisor as an IEC 61131-3 function block. No condition relies on AND or OR stopping early, which PLCs need not do. There
/// is no FOR loop, since some versions of MATIEC skip one that should run exactly once.
/// </summary>
internal static class StructuredTextWriter
{
    public static void Write(ExportedSupervisor supervisor, TextWriter output)
    {
        void WriteArray(string name, string type, IEnumerable<string> items, string filler)
        {
            output.Write($"    {name} : ARRAY [0..{Math.Max(0, items.Count() - 1)}] OF {type} := [");
            ExportedSupervisor.WriteItems(output, items, filler, "      ");
            output.Write("];\n");
        }

        void WriteNumbers(string name, IEnumerable<int> numbers) =>
            WriteArray(name, "DINT", numbers.Select(number => $"{number}"), "0");
        void WriteFlags(string name, IEnumerable<bool> flags) =>
            WriteArray(name, "BOOL", flags.Select(flag => flag ? "TRUE" : "FALSE"), "FALSE");

        string stray = supervisor.Table.IsUnalarmed ? "is ignored" : "raises the alarm";
        output.Write($"""
            (* {ExportedSupervisor.Signature} Do not edit.
               {supervisor.Heading("   ")}

               Call the block once for each report, with NewReport TRUE, or with NewReport FALSE to refresh the outputs.
               MustIssue says which commands must be issued now: in a forcing state, or after a trip. Of those that can
               act on the real plant, issue one at once, report it, and look again.
               Events:

            """);
        for (int e = 0; e < supervisor.EventCount; e++)
            output.Write($"     {e}  {supervisor.Describe(e)}\n");
        output.Write($"""
            *)
            FUNCTION_BLOCK FB_{supervisor.Name}
              VAR_INPUT
                NewReport : BOOL; (* Every call with TRUE is one report. *)
                Report : DINT;    (* A number that is no event {stray}. *)
                Restart : BOOL;   (* Back to the initial state, which is safe only if the plant is in its own. *)
              END_VAR
              VAR_OUTPUT
                Alarm : BOOL;
                Enabled : ARRAY [0..{Math.Max(0, supervisor.EventCount - 1)}] OF BOOL;
                Forcing : BOOL;   (* Whether any command must be issued now. *)
                MustIssue : ARRAY [0..{Math.Max(0, supervisor.EventCount - 1)}] OF BOOL;
              END_VAR
              VAR
                State : DINT := 0;
                NextState : DINT;
                Place : DINT;
              END_VAR
              VAR CONSTANT
                AlarmState : DINT := {supervisor.Alarm};
                LastEvent : DINT := {supervisor.EventCount - 1};
                (* The row of state s runs from RowStart[s] up to RowStart[s + 1]. *)

            """);
        WriteNumbers("RowStart", supervisor.Offsets);
        WriteNumbers("RowEvent", supervisor.Labels);
        WriteNumbers("RowTarget", supervisor.Targets);
        output.Write("    (* By event, what holds where the row does not have it. *)\n");
        WriteFlags("AlwaysEnabled", supervisor.Table.Free);
        WriteFlags("Ignored", supervisor.Table.Ignored);
        output.Write("    (* By state, whether it forces the forcible events that it enables. *)\n");
        WriteFlags("Forces", supervisor.Forcing);
        output.Write("    (* By event. *)\n");
        WriteFlags("Forcible", supervisor.Table.Events.Forcible);
        WriteFlags("EnabledAfterAlarm", supervisor.EnabledAfterAlarm);
        WriteFlags("InTrip", supervisor.Table.Events.Trips);
        output.Write($"""
              END_VAR

              IF Restart THEN
                State := 0;
              END_IF;

              IF NewReport THEN
                NextState := {(supervisor.Table.IsUnalarmed ? "State" : "AlarmState")};
                IF (State >= 0) AND (State < AlarmState) AND (Report >= 0) AND (Report <= LastEvent) THEN
                  IF Ignored[Report] THEN
                    NextState := State;
                  END_IF;
                  Place := RowStart[State];
                  WHILE Place < RowStart[State + 1] DO
                    IF RowEvent[Place] = Report THEN
                      NextState := RowTarget[Place];
                    END_IF;
                    Place := Place + 1;
                  END_WHILE;
                END_IF;
                State := NextState;
              END_IF;

              Alarm := (State < 0) OR (State >= AlarmState);
              Place := 0;
              WHILE Place <= LastEvent DO
                IF Alarm THEN
                  Enabled[Place] := EnabledAfterAlarm[Place];
                ELSE
                  Enabled[Place] := AlwaysEnabled[Place];
                END_IF;
                Place := Place + 1;
              END_WHILE;
              IF NOT Alarm THEN
                Place := RowStart[State];
                WHILE Place < RowStart[State + 1] DO
                  Enabled[RowEvent[Place]] := TRUE;
                  Place := Place + 1;
                END_WHILE;
              END_IF;

              Forcing := FALSE;
              Place := 0;
              WHILE Place <= LastEvent DO
                IF Alarm THEN
                  MustIssue[Place] := InTrip[Place];
                ELSE
                  MustIssue[Place] := Forces[State] AND Forcible[Place] AND Enabled[Place];
                END_IF;
                Forcing := Forcing OR MustIssue[Place];
                Place := Place + 1;
              END_WHILE;
            END_FUNCTION_BLOCK

            """);
    }
}
