// Prints the level that a recipe gives for a seed: First RECIPE SEED

using System;
using System.Text;
using Wavesmith;

static class First
{
    static void Main(string[] arguments)
    {
        using (var job = new Job(arguments[0]))
        using (var level = job.Generate(ulong.Parse(arguments[1])))
            Console.Write(Encoding.UTF8.GetString(level.Encode("level.txt")));
    }
}
