using System.CommandLine;
using Radio.Link.Hosting;
using Radio.Node.Hosting;

return EntryPoint.Start(() => EntryPoint.Run(NodeCommand.Define(new RootCommand(), laboratory: null), args));
