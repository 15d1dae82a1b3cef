// Wavesmith for C#. Put this file in a project, and the C library where that finds its native plug-ins.

using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using System.Text;

namespace Wavesmith
{
    public enum Status
    {
        Ok = 0, Failed = 1, BadInput = 2, Unsatisfiable = 3, GaveUp = 4,
        Pending = 5, Cancelled = 6, BadArgument = 7, ShortBuffer = 8,
    }

    public sealed class WavesmithException : Exception
    {
        public Status Status { get; }

        internal WavesmithException(Status status, string message) : base(message) { Status = status; }
    }

    /// <summary>Something that stands on a tile. Its number is that of its name in the job.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Item { public int Number, X, Y, Z; }

    /// <summary>Rules and settings, ready to make any number of levels, on any thread.</summary>
    public sealed class Job : IDisposable
    {
        readonly Native.JobHandle handle;

        /// <summary>The name of each tile and item, by its number.</summary>
        public IReadOnlyList<string> Names { get; }

        /// <summary>What looks like a mistake in its files, with one warning on each line.</summary>
        public string Warnings { get; }

        /// <param name="input">A recipe, or whatever <c>wavesmith generate</c> takes.</param>
        /// <param name="settings">A JSON object of recipe keys.</param>
        /// <param name="files">Each file's bytes by its path. Without them, files come from the disk.</param>
        public Job(string input, string settings = "{}", IDictionary<string, byte[]> files = null)
        {
            var pins = new List<GCHandle>();
            var given = new List<Native.File>();
            Func<byte[], IntPtr> pinned = bytes =>
            {
                pins.Add(GCHandle.Alloc(bytes, GCHandleType.Pinned));
                return pins[pins.Count - 1].AddrOfPinnedObject();
            };
            try
            {
                foreach (var file in files ?? new Dictionary<string, byte[]>())
                    given.Add(new Native.File { Path = pinned(Native.Utf8(file.Key)), Bytes = pinned(file.Value), Length = (UIntPtr)file.Value.Length });
                Native.Check(Native.wavesmith_job_new(Native.Utf8(input), Native.Utf8(settings), given.ToArray(), (UIntPtr)given.Count, out handle));
            }
            finally
            {
                pins.ForEach(pin => pin.Free());
            }
            var names = new string[Native.wavesmith_job_name_count(handle)];
            for (uint number = 0; number < names.Length; number++)
                names[number] = Native.Text((byte[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_job_name(handle, number, b, c, out n));
            Names = names;
            Warnings = Native.Text((byte[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_job_warnings(handle, b, c, out n));
        }

        public Level Generate(ulong seed)
        {
            Native.LevelHandle level;
            Native.Check(Native.wavesmith_job_generate(handle, seed, out level));
            return new Level(level);
        }

        /// <summary>Begins the same level on another thread.</summary>
        public Generation Start(ulong seed)
        {
            Native.TaskHandle task;
            Native.Check(Native.wavesmith_task_start(handle, seed, out task));
            return new Generation(task);
        }

        /// <summary>The endless world of a seed. The job needs the setting <c>"at": [0, 0]</c>.</summary>
        public World OpenWorld(ulong seed)
        {
            Native.WorldHandle world;
            Native.Check(Native.wavesmith_world_new(handle, seed, out world));
            return new World(world);
        }

        public void Dispose() { handle.Dispose(); }
    }

    /// <summary>A level that satisfies every rule and constraint.</summary>
    public sealed class Level : IDisposable
    {
        readonly Native.LevelHandle handle;
        readonly int[] tiles;

        public int Width { get; }
        public int Height { get; }
        public int Depth { get; }
        public IReadOnlyList<Item> Items { get; }

        /// <summary>What makes it less than was hoped for, with one warning on each line.</summary>
        public string Warnings { get; }

        internal Level(Native.LevelHandle level)
        {
            handle = level;
            var size = Native.wavesmith_level_size(level);
            Width = size.Width;
            Height = size.Height;
            Depth = size.Depth;
            tiles = Native.Filled((int[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_level_tiles(level, b, c, out n));
            Items = Native.Filled((Item[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_level_items(level, b, c, out n));
            Warnings = Native.Text((byte[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_level_warnings(level, b, c, out n));
        }

        /// <summary>The number of a cell's tile. Rows count from the top, and floors from the bottom.</summary>
        public int this[int x, int y, int z = 0]
        {
            get
            {
                if (x < 0 || x >= Width || y < 0 || y >= Height) throw new IndexOutOfRangeException();
                return tiles[(z * Height + y) * Width + x];
            }
        }

        /// <summary>The bytes that a file would have, in the format that its extension names.</summary>
        public byte[] Encode(string path)
        {
            return Native.Filled((byte[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_level_encode(handle, Native.Utf8(path), b, c, out n));
        }

        /// <summary>The layers and the objects that a level from an editor's map is written with.</summary>
        public Scene Scene()
        {
            Native.SceneHandle scene;
            Native.Check(Native.wavesmith_level_scene(handle, out scene));
            using (scene) return new Scene(scene);
        }

        public void Save(string path) { Native.Check(Native.wavesmith_level_save(handle, Native.Utf8(path))); }

        public void Dispose() { handle.Dispose(); }
    }

    /// <summary>A level's layers and objects. A level that is not from Tiled or LDtk has neither.</summary>
    public sealed class Scene
    {
        public IReadOnlyList<SceneLayer> Layers { get; }
        public IReadOnlyList<SceneObject> Objects { get; }

        internal Scene(Native.SceneHandle scene)
        {
            var layers = new SceneLayer[Native.wavesmith_scene_layers(scene)];
            for (uint number = 0; number < layers.Length; number++) layers[number] = new SceneLayer(scene, number);
            var places = Native.Filled((Native.Object[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_scene_objects(scene, b, c, out n));
            var objects = new SceneObject[places.Length];
            for (uint number = 0; number < objects.Length; number++) objects[number] = new SceneObject(scene, number, places[number]);
            Layers = layers;
            Objects = objects;
        }
    }

    public sealed class SceneLayer
    {
        public string Name { get; }

        /// <summary>In the editor's numbers, in rows from the top, with 0 for nothing.</summary>
        public IReadOnlyList<uint> Tiles { get; }

        internal SceneLayer(Native.SceneHandle scene, uint number)
        {
            Name = Native.Text((byte[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_scene_layer_name(scene, number, b, c, out n));
            Tiles = Native.Filled((uint[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_scene_layer_tiles(scene, number, b, c, out n));
        }
    }

    /// <summary>One of Tiled's objects or LDtk's entities. Its place and its size are in pixels.</summary>
    public sealed class SceneObject
    {
        public string Name { get; }
        public string Class { get; }
        public string Layer { get; }
        public double X { get; }
        public double Y { get; }
        public double Width { get; }
        public double Height { get; }

        /// <summary>A value that is no string is JSON.</summary>
        public IReadOnlyDictionary<string, string> Properties { get; }

        internal SceneObject(Native.SceneHandle scene, uint number, Native.Object place)
        {
            Func<uint, string> text = which => Native.Text((byte[] b, UIntPtr c, out UIntPtr n) => Native.wavesmith_scene_object_text(scene, number, which, b, c, out n));
            Name = text(0);
            Class = text(1);
            Layer = text(2);
            X = place.X;
            Y = place.Y;
            Width = place.Width;
            Height = place.Height;
            var properties = new Dictionary<string, string>();
            for (uint which = 3; which < place.Texts; which += 2) properties[text(which)] = text(which + 1);
            Properties = properties;
        }
    }

    /// <summary>One level that is being made while a game goes on.</summary>
    public sealed class Generation : IDisposable
    {
        readonly Native.TaskHandle handle;

        internal Generation(Native.TaskHandle task) { handle = task; }

        /// <summary>The share of the work that is known to be done, from 0 to 1.</summary>
        public double Progress { get { return Native.wavesmith_task_progress(handle); } }

        /// <summary>Waits no longer than the budget, and gives null if the level is not there yet.</summary>
        public Level Step(uint microseconds = 0)
        {
            Native.LevelHandle level;
            if (Native.Check(Native.wavesmith_task_step(handle, microseconds, out level))) return new Level(level);
            level.Dispose();
            return null;
        }

        public void Cancel() { Native.wavesmith_task_cancel(handle); }

        public void Dispose() { handle.Dispose(); }
    }

    /// <summary>An endless world, for one thread at a time. Its windows have the job's size.</summary>
    public sealed class World : IDisposable
    {
        readonly Native.WorldHandle handle;

        internal World(Native.WorldHandle world) { handle = world; }

        /// <summary>Does a small part of the work for a window, and says whether it is all done.</summary>
        public bool Prepare(long x, long y) { lock (handle) return Native.Check(Native.wavesmith_world_prepare(handle, x, y)); }

        /// <summary>The window whose top left is there. It is the same whatever was asked for before.</summary>
        public Level Window(long x, long y)
        {
            Native.LevelHandle level;
            lock (handle) Native.Check(Native.wavesmith_world_window(handle, x, y, out level));
            return new Level(level);
        }

        public void Dispose() { handle.Dispose(); }
    }

    static class Native
    {
#if UNITY_IOS && !UNITY_EDITOR
        const string Library = "__Internal";
#else
        const string Library = "wavesmith";
#endif
        const CallingConvention C = CallingConvention.Cdecl;

        [StructLayout(LayoutKind.Sequential)]
        internal struct File { public IntPtr Path, Bytes; public UIntPtr Length; }

        [StructLayout(LayoutKind.Sequential)]
        internal struct Size { public int Width, Height, Depth; }

        internal abstract class Handle : SafeHandle
        {
            protected Handle() : base(IntPtr.Zero, true) { }

            public override bool IsInvalid { get { return handle == IntPtr.Zero; } }
        }

        internal sealed class JobHandle : Handle
        {
            protected override bool ReleaseHandle() { wavesmith_job_free(handle); return true; }
        }

        internal sealed class LevelHandle : Handle
        {
            protected override bool ReleaseHandle() { wavesmith_level_free(handle); return true; }
        }

        internal sealed class SceneHandle : Handle
        {
            protected override bool ReleaseHandle() { wavesmith_scene_free(handle); return true; }
        }

        [StructLayout(LayoutKind.Sequential)]
        internal struct Object
        {
            public double X, Y, Width, Height;
            public uint Texts;
        }

        internal sealed class TaskHandle : Handle
        {
            protected override bool ReleaseHandle() { wavesmith_task_free(handle); return true; }
        }

        internal sealed class WorldHandle : Handle
        {
            protected override bool ReleaseHandle() { wavesmith_world_free(handle); return true; }
        }

        internal delegate Status Filler<T>(T[] buffer, UIntPtr capacity, out UIntPtr needed);

        /// <summary>Throws for a failure, and otherwise says whether the work is done.</summary>
        internal static bool Check(Status status)
        {
            if (status == Status.Ok || status == Status.Pending) return status == Status.Ok;
            throw new WavesmithException(status, Text(wavesmith_last_error));
        }

        internal static T[] Filled<T>(Filler<T> fill)
        {
            UIntPtr needed;
            var status = fill(null, UIntPtr.Zero, out needed);
            if (status != Status.ShortBuffer) Check(status);
            var buffer = new T[(long)needed];
            Check(fill(buffer, needed, out needed));
            return buffer;
        }

        internal static string Text(Filler<byte> fill)
        {
            var bytes = Filled(fill);
            return Encoding.UTF8.GetString(bytes, 0, bytes.Length - 1);
        }

        internal static byte[] Utf8(string text) { return text == null ? null : Encoding.UTF8.GetBytes(text + "\0"); }

        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_last_error([Out] byte[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_job_new(byte[] input, byte[] settings, File[] files, UIntPtr count, out JobHandle job);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_job_generate(JobHandle job, ulong seed, out LevelHandle level);
        [DllImport(Library, CallingConvention = C)] internal static extern uint wavesmith_job_name_count(JobHandle job);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_job_name(JobHandle job, uint number, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_job_warnings(JobHandle job, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern void wavesmith_job_free(IntPtr job);
        [DllImport(Library, CallingConvention = C)] internal static extern Size wavesmith_level_size(LevelHandle level);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_level_tiles(LevelHandle level, [Out] int[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_level_items(LevelHandle level, [Out] Item[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_level_scene(LevelHandle level, out SceneHandle scene);
        [DllImport(Library, CallingConvention = C)] internal static extern uint wavesmith_scene_layers(SceneHandle scene);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_scene_layer_name(SceneHandle scene, uint number, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_scene_layer_tiles(SceneHandle scene, uint number, [Out] uint[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_scene_objects(SceneHandle scene, [Out] Object[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_scene_object_text(SceneHandle scene, uint index, uint number, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern void wavesmith_scene_free(IntPtr scene);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_level_warnings(LevelHandle level, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_level_encode(LevelHandle level, byte[] path, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr needed);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_level_save(LevelHandle level, byte[] path);
        [DllImport(Library, CallingConvention = C)] internal static extern void wavesmith_level_free(IntPtr level);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_task_start(JobHandle job, ulong seed, out TaskHandle task);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_task_step(TaskHandle task, uint microseconds, out LevelHandle level);
        [DllImport(Library, CallingConvention = C)] internal static extern double wavesmith_task_progress(TaskHandle task);
        [DllImport(Library, CallingConvention = C)] internal static extern void wavesmith_task_cancel(TaskHandle task);
        [DllImport(Library, CallingConvention = C)] internal static extern void wavesmith_task_free(IntPtr task);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_world_new(JobHandle job, ulong seed, out WorldHandle world);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_world_prepare(WorldHandle world, long x, long y);
        [DllImport(Library, CallingConvention = C)] internal static extern Status wavesmith_world_window(WorldHandle world, long x, long y, out LevelHandle level);
        [DllImport(Library, CallingConvention = C)] internal static extern void wavesmith_world_free(IntPtr world);
    }
}
