using Redoubt.Tests.Cli;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Runtime;

/// <summary>Drives the exported C of the water example against a plant that shares no code with Redoubt.</summary>
public sealed class WaterExportTests : IDisposable
{
    // With "lie", one transmitter of each run hides reports and makes some up. With "dawdle", nothing is issued in a hurry.
    private const string Simulator = """
        #include <stdio.h>
        #include <string.h>
        #include "w.h"

        static uint32_t seed = 1;
        static int raw, clear;
        static bool valve, pump, outlet;

        static int below(int n) { seed = seed * 1664525u + 1013904223u; return (int)((seed >> 8) % (uint32_t)n); }

        static bool can_act(int e) {
            return e == W_E_OPEN ? !valve : e == W_E_CLOSE ? valve : e == W_E_START ? !pump : e == W_E_STOP ? pump
                : e == W_E_SUPPLY ? !outlet : e == W_E_HOLD && outlet;
        }

        static void act(int e) {
            if (e == W_E_OPEN || e == W_E_CLOSE) valve = !valve;
            else if (e == W_E_START || e == W_E_STOP) pump = !pump;
            else outlet = !outlet;
        }

        /* Moves some water, and gives the report of that, or -1 if none moved. */
        static int flow(void) {
            int pipe = below(3);
            if (pipe == 0 && valve) return ++raw < 3 ? W_E_RAW_RISES : W_E_RAW_SWITCH;
            if (pipe == 1 && pump && raw > 0) { raw--; return ++clear < 3 ? W_E_CLEAR_RISES : W_E_CLEAR_SWITCH; }
            if (pipe == 2 && outlet && clear > 0) { clear--; return W_E_CLEAR_FALLS; }
            return -1;
        }

        static bool is_owed(const w_supervisor *s) {
            for (int e = 0; e < W_EVENT_COUNT; e++) if (w_must_issue(s, e) && can_act(e)) return true;
            return false;
        }

        int main(int count, char **words) {
            bool lies = count > 1 && !strcmp(words[1], "lie"), dawdles = count > 1 && !strcmp(words[1], "dawdle");
            int overflows = 0, alarms = 0, stocked = 0;
            for (int run = 0; run < (lies ? 100000 : 5000); run++) {
                w_supervisor s;
                bool takes_raw = below(2), has_stocked = false;
                int hiding = lies ? below(4) : 0, forging = lies ? below(3) : 0;
                w_reset(&s);
                raw = clear = valve = pump = outlet = 0;
                for (int left = 300; left > 0 && raw <= 3 && clear <= 3; left -= w_alarm(&s) ? 4 : 1) {
                    int e = below(W_EVENT_COUNT);
                    if (below(40) < forging) {
                        w_report(&s, takes_raw ? W_E_RAW_RISES : below(2) ? W_E_CLEAR_RISES : W_E_CLEAR_FALLS);
                    } else if (below(3) > 0) {
                        if (can_act(e) && w_enabled(&s, e)) { act(e); w_report(&s, e); }
                    } else if ((dawdles || !is_owed(&s)) && (e = flow()) >= 0) {
                        bool is_taken = takes_raw ? e == W_E_RAW_RISES : e == W_E_CLEAR_RISES || e == W_E_CLEAR_FALLS;
                        if (raw <= 3 && clear <= 3 && !(is_taken && below(4) < hiding)) w_report(&s, e);
                    }
                    has_stocked |= raw > 0 && clear > 0;
                }
                overflows += raw > 3 || clear > 3;
                alarms += w_alarm(&s);
                stocked += has_stocked;
            }
            printf("%d %d %d", overflows, alarms, stocked);
            return 0;
        }
        """;

    private static readonly string Water = Folders.Example("water");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [FactWith(Tools.CCompiler)]
    public void TheResilientSupervisorNeverLetsATankOverflow()
    {
        Build();
        var (honest, attacked) = (Simulate("honest"), Simulate("lie"));
        Assert.Equal((0, 0), (honest.Overflows, honest.Alarms));
        Assert.Equal(0, attacked.Overflows);
        // It is not safe by standing still, the attacks do bite, and the plant can overflow.
        Assert.All([honest.Stocked, attacked.Stocked, attacked.Alarms], count => Assert.True(count > 1000, $"only {count} runs"));
        Assert.NotEqual(0, Simulate("dawdle").Overflows);
    }

    [FactWith(Tools.CCompiler)]
    public void TheSupervisorForHonestSensorsOverflowsOnlyUnderAttack()
    {
        Build("--compromised", "none");
        var honest = Simulate("honest");
        Assert.Equal((0, 0), (honest.Overflows, honest.Alarms));
        Assert.NotEqual(0, Simulate("lie").Overflows);
    }

    private void Build(params string[] flags)
    {
        string supervisor = folder.PathOf("s.json"), code = folder.PathOf("w.c");
        Assert.Equal(0, CliRun.Of(["synth", Water, "--out", supervisor, .. flags]).Exit);
        Assert.Equal(0, CliRun.Of("export", Water, "--supervisor", supervisor, "--out", code).Exit);
        Tools.Run(Tools.Find(Tools.CCompiler)!, "-std=c99", "-O1", "-o", folder.PathOf("w.exe"),
            folder.Write("main.c", Simulator), code);
    }

    private (int Overflows, int Alarms, int Stocked) Simulate(string mode)
    {
        int[] counts = Array.ConvertAll(Tools.Run(folder.PathOf("w.exe"), mode).Split(' '), int.Parse);
        return (counts[0], counts[1], counts[2]);
    }
}
