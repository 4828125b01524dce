# shellcheck shell=bash
# Sourced by the other scripts: the data folder, where lambdaplan also looks for solvers.
case ${XDG_DATA_HOME:-} in
/*) data=$XDG_DATA_HOME/lambdaplan ;;
*) data=${HOME:-$(echo ~)}/.local/share/lambdaplan ;;
esac
export PATH=$PATH:$data/bin:/usr/sbin:/sbin:/usr/local/go/bin
