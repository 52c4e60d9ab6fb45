#!/usr/bin/env bash
# `manet run` compiles a script when its content has changed and only then, and passes errors on.
# Usage: compiling.sh CHECKOUT BUILD-FOLDER
# shellcheck disable=SC2016 # Dollars must stay text.

# shellcheck source=tests/run/common.sh
source "$(dirname "$0")/common.sh"
install_manet

# The installation's compiler is replaced by one that counts its compilations.
recipe=$prefix/share/rust-manet/script-compile
cat >counting <<EOF
#!/bin/sh
case " \$* " in *" -c "*) echo >>"$work/compilations" ;; esac
exec "$(head -n 1 "$recipe")" "\$@"
EOF
chmod +x counting
sed -i "1s|.*|$work/counting|" "$recipe"
compilations() { wc -l <"$work/compilations"; }

folder='-my "runs" $HOME [#1]'
script=./$folder/it\'s.cc
mkdir -- "$folder"
echo '#define GREETING "hello"' >"$folder/local header.h"
cat >"$script" <<'EOF'
#include "local header.h"
#include "ns3/log.h"
int main(int argc, char** argv)
{
    std::string line;
    std::getline(std::cin, line);
    std::cout << GREETING << " " << line << " " << argv[argc - 1];
    NS_LOG_UNCOND("logged");
}
EOF

# Two at once share one compilation.
manet run "$script" -- first </dev/null >other 2>/dev/null &
succeed manet run "$script" -- --routing 'a $b *' <<<typed
wait $!
same "$(<other)" 'hello  first'
same "$out" 'hello typed a $b *'
same "$err" $'logged\nrust-manet: the script installs no MANET routing through a helper'
touch "$script"
(cd -- "$folder" && succeed manet run "it's.cc" --routing stock --stats </dev/null)
same "$(compilations)" 1

# An edit counts even if the file's size and time are as before.
cp -p -- "$folder/local header.h" before
echo '#define GREETING "howdy"' >"$folder/local header.h"
touch --reference=before -- "$folder/local header.h"
succeed manet run "$script" </dev/null
expect "$out" '^howdy '

# A failed compilation does not fall back on the last program.
echo '#error not today' >"$folder/local header.h"
refuse 'local header.h:1:2: error: #error not today' manet run "$script"
same "$status,$out" 1,

# A folder is one program. This one names rust-manet, and a method that cannot be served.
mkdir two-files
cat >two-files/main.cc <<'EOF'
#include "ns3/internet-stack-helper.h"
#include "ns3/olsr-module.h"
using namespace ns3;
void InstallOurs();
int main()
{
    NodeContainer nodes(2);
    InternetStackHelper stack;
    stack.SetRoutingHelper(OlsrHelper());
    stack.Install(nodes);
    nodes.Get(0)->GetObject<olsr::RoutingProtocol>()->SetMainInterface(0);
    InstallOurs();
    Simulator::Destroy();
    return ANSWER;
}
EOF
cat >two-files/ours.cc <<'EOF'
#include "ns3/internet-stack-helper.h"
#include "ns3/rust-manet-module.h"
void InstallOurs()
{
    ns3::InternetStackHelper stack;
    stack.SetRoutingHelper(ns3::RustManetHelper("flood"));
    stack.Install(ns3::NodeContainer(1));
}
EOF
CXXFLAGS='-O0 -DANSWER=3' try manet run two-files
same "$status" 3
same "$err" "rust-manet: routing with Rust olsr in place of ns-3's olsr
rust-manet: warning: ns3::olsr::RoutingProtocol::SetMainInterface has no counterpart in Rust olsr, and has no effect
rust-manet: routing with Rust flood, which the script installs itself"
CXXFLAGS='-O0 -DANSWER=3' try manet run two-files --routing orp
expect "$err" '^rust-manet: warning: orp does not replace the flood of a RustManetHelper$'

mkdir empty
touch notes.txt
refuse 'cannot read absent.cc: No such file' manet run absent.cc
refuse 'notes.txt is not a script' manet run notes.txt
refuse 'empty holds no .cc file' manet run empty
refuse 'there is no protocol "ospf".*aodv.*stock' manet run "$script" --routing ospf
refuse 'write --routing orp .* after --' manet run "$script" --protocol orp
refuse 'needs --routing' manet run "$script" --set ErrorRadius=1
refuse 'needs --routing' manet run "$script" --routing stock --set ErrorRadius=1
refuse 'did you mean ErrorRadius' manet run "$script" --routing orp --set ErrorRadus=1
refuse 'a time with a unit' manet run "$script" --stop soon
refuse "unexpected argument '--size" manet run "$script" --size=3
MANET_CACHE=$work/notes.txt refuse 'cannot use the cache .*MANET_CACHE' manet run "$script"
rm counting
refuse 'cannot start .*counting' manet run "$script"
