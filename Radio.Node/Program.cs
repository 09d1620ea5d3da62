using System.CommandLine;
using Radio.Hosting;
using Radio.Node.Hosting;

return EntryPoint.Start(() => EntryPoint.Run(NodeCommand.Define(new RootCommand(), laboratory: null), args));
