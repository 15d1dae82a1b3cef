using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Linq;
using System.Text;
using Wavesmith;

static class Tests
{
    static Job Pond(string settings)
    {
        var files = new Dictionary<string, byte[]> { { "étang.txt", Encoding.UTF8.GetBytes(".....\n.≈≈..\n.≈≈..\n.....\n") } };
        return new Job("étang.txt", ("{'pattern': 2, " + settings + "}").Replace('\'', '"'), files);
    }

    static void Assert(bool holds, string what)
    {
        if (!holds) throw new Exception(what);
    }

    static T Thrown<T>(Action action) where T : Exception
    {
        try { action(); } catch (T thrown) { return thrown; }
        throw new Exception("nothing was thrown");
    }

    // Half of the levels are left to the collector.
    static long MemoryAfter(Job job, ulong calls)
    {
        for (ulong seed = 0; seed < calls; seed++)
        {
            var level = job.Generate(seed);
            if (seed % 2 == 0) level.Dispose();
            if (seed % 100 != 0) continue;
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }
        return Process.GetCurrentProcess().WorkingSet64;
    }

    static void Main()
    {
        var job = Pond("'size': [30, 20], 'pin': ['2,1=≈', '7,4=gem'], 'item': [{'name': 'gem', 'on': '.', 'weight': 0}]");
        var level = job.Generate(1);
        Assert(level.Width == 30 && job.Names[level[2, 1]] == "≈" && level.Items.Single().X == 7, "a level has its pins");

        var map = Encoding.UTF8.GetBytes("<map orientation='orthogonal' width='2' height='1' tilewidth='8' tileheight='8'><tileset firstgid='1' name='t' tilewidth='8' tileheight='8' tilecount='9'><image source='t.png'/></tileset><layer name='ground' width='2' height='1'><data encoding='csv'>7,7</data></layer><objectgroup name='marks'><object id='1' type='spawn' x='4' y='4'><properties><property name='team' value='red'/></properties><point/></object></objectgroup></map>");
        var scene = new Job("map.tmx", "{}", new Dictionary<string, byte[]> { { "map.tmx", map } }).Generate(1).Scene();
        Assert(scene.Layers.Single().Name == "ground" && scene.Layers[0].Tiles.SequenceEqual(new uint[] { 7, 7 }), "a map's level has its layers");
        var spawn = scene.Objects.Single();
        Assert(spawn.Class == "spawn" && spawn.Layer == "marks" && spawn.Y == 4 && spawn.Properties["team"] == "red", "and its objects");

        Level stepped = null;
        using (var generation = job.Start(1))
            while (stepped == null) stepped = generation.Step(1000);
        Assert(stepped.Encode("a.json").SequenceEqual(level.Encode("a.json")), "stepping gives the same level");

        var slow = Pond("'size': 100, 'resemble': 1000").Start(1);
        Assert(slow.Step() == null, "a step does not wait for the end");
        slow.Cancel();
        Assert(Thrown<WavesmithException>(() => slow.Step()).Status == Status.Cancelled, "it is cancelled");

        var fault = Thrown<WavesmithException>(() => Pond("'syze': 3"));
        Assert(fault.Status == Status.BadInput && fault.Message.Contains("`size`"), "a failure has its message");

        var world = Pond("'size': 8, 'at': [0, 0]").OpenWorld(7);
        while (!world.Prepare(-4, 5)) continue;
        Assert(Enumerable.Range(0, 8).All(y => world.Window(-4, 5)[4, y] == world.Window(0, 5)[0, y]), "windows agree");

        var before = MemoryAfter(job, 10000);
        Assert(MemoryAfter(job, 10000) - before < 2000000, "ten thousand calls leak nothing");
        job.Dispose();
        Thrown<ObjectDisposedException>(() => job.Generate(1));
        Console.WriteLine("The C# file passes.");
    }
}
