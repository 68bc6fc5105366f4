<tool id="gls_airr_compare_sets" name="Compare sets" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>of V alleles, between subjects or with the truth</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_2424"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_REFERENCE@
        $link('set', $sets)
        $link('truth', [$truth])
        #if $naive.wanted == 'yes'
            $link('true_table', [$naive.true_table])
            $link('inferred_table', [$naive.inferred_table])
        #end if
        #for $choice in $usages
            $link('usage', $choice.tables)
        #end for
        compare-sets $linked('set') --out-dir out
        $linked('usage', '--usage')
        #for $each in $sets
            --label=$shlex.quote($short_name_of($each))
        #end for
        $linked('truth', '--truth')
        #if $naive.wanted == 'yes'
            $linked('true_table', '--true-table')
            $linked('inferred_table', '--inferred-table')
        #end if
        @REFERENCE@
        #set $options = $thresholds
        @MATCHING_OPTIONS@
    ]]></command>
    <inputs>
        <param name="sets" type="data" format="fasta,fasta.gz" multiple="true" label="Sets of V alleles" help="Several datasets, or a collection. Each set is named after its dataset."/>
        <param argument="--truth" type="data" format="fasta,fasta.gz" optional="true" label="True V alleles" help="If they are known, as after Simulate repertoire, each set is scored against them."/>
        <expand macro="reference" help="An allele that the reference lacks counts as novel."/>
        <conditional name="naive">
            <param name="wanted" type="select" label="Score the annotation of simulated reads?" help="Counts the bases by which each read's inferred germline V differs from its true one.">
                <option value="no" selected="true">No</option>
                <option value="yes">Yes</option>
            </param>
            <when value="no"/>
            <when value="yes">
                <param argument="--true-table" type="data" format="@TABLE_FORMATS@" label="True rearrangements" help="From Simulate repertoire."/>
                <param argument="--inferred-table" type="data" format="@TABLE_FORMATS@" label="Inferred rearrangements" help="From Infer germline, for the same reads."/>
            </when>
        </conditional>
        <repeat name="usages" title="Usage of the alleles" max="1" help="Adds a distance that is weighted by usage to the table of pairs. Tick that table under Further outputs.">
            <param name="tables" argument="--usage" type="data" format="@TABLE_FORMATS@" multiple="true" label="Genotypes or rearrangements" help="One for each set, in the same order."/>
        </repeat>
        <expand macro="extras">
            <option value="cohort" selected="true">Allele-by-subject table, heat map and recurring novel alleles</option>
            <option value="pairs">Alleles shared by each pair of sets</option>
            <option value="newick">Tree as Newick text</option>
        </expand>
        <section name="thresholds" title="Thresholds">
            <expand macro="matching_options"/>
        </section>
    </inputs>
    <outputs>
        <data name="naive_distance" format="tabular" from_work_dir="out/naive_distance.tsv" label="${tool.name} on ${on_string}: naive distances">
            <filter>naive['wanted'] == 'yes'</filter>
        </data>
        <data name="naive_summary" format="tabular" from_work_dir="out/naive_summary.tsv" label="${tool.name} on ${on_string}: mean naive distance">
            <filter>naive['wanted'] == 'yes'</filter>
        </data>
        <data name="naive_plot" format="pdf" from_work_dir="out/naive_distance.pdf" label="${tool.name} on ${on_string}: plot of naive distances">
            <filter>naive['wanted'] == 'yes'</filter>
        </data>
        <expand macro="extra" name="newick" box="newick" format="newick" file="tree.nwk" label="tree (Newick)"/>
        <expand macro="extra" name="pairs" box="pairs" format="tabular" file="pairs.tsv" label="pairs"/>
        <expand macro="extra" name="recurring_novel" box="cohort" format="tabular" file="recurring_novel.tsv" label="recurring novel alleles"/>
        <expand macro="extra" name="presence" box="cohort" format="tabular" file="presence.tsv" label="alleles by subject"/>
        <expand macro="extra" name="heat_map" box="cohort" format="pdf" file="heatmap.pdf" label="heat map"/>
        <expand macro="output" name="tree" format="pdf" file="tree.pdf" label="tree"/>
        <expand macro="output" name="alleles" format="tabular" file="alleles.tsv" label="alleles"/>
        <expand macro="output" name="summary" format="tabular" file="summary.tsv" label="summary"/>
    </outputs>
    <tests>
        <test expect_num_outputs="8">
            <param name="sets" value="v_alleles.fasta,pruned.fasta" ftype="fasta"/>
            <param name="truth" value="truth_v.fasta" ftype="fasta"/>
            <repeat name="usages">
                <param name="tables" value="genotype.tsv,genotype_b.tsv" ftype="tabular"/>
            </repeat>
            <param name="extras" value="cohort,pairs,newick"/>
            <output name="summary">
                <assert_contents>
                    <has_line_matching expression="set\t.*\tmissing\tspurious\tcorrect\b.*"/>
                </assert_contents>
            </output>
            <output name="alleles">
                <assert_contents>
                    <has_text text="@NOVEL@&#009;IGHV4&#009;T"/>
                </assert_contents>
            </output>
            <output name="presence">
                <assert_contents>
                    <has_line line="allele&#009;v_alleles&#009;pruned"/>
                    <has_line line="@NOVEL@&#009;1&#009;0"/>
                </assert_contents>
            </output>
            <output name="pairs">
                <assert_contents>
                    <has_text text="jaccard&#009;usage_distance"/>
                    <has_text text="v_alleles&#009;pruned&#009;2&#009;1&#009;0"/>
                </assert_contents>
            </output>
            <output name="newick">
                <assert_contents>
                    <has_text text="@NOVEL@"/>
                </assert_contents>
            </output>
            <output name="heat_map" ftype="pdf">
                <assert_contents>
                    <has_size min="1000"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="sets" value="not_ig.fasta" ftype="fasta"/>
            <expand macro="test_error" text="not_ig.fasta"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Compares sets of V alleles by their sequences, whatever their names: the subjects of a cohort, the
results of different programs, or an inferred set and the truth of a simulation.

**Inputs**

One or more FASTA files of V alleles, such as those from **Infer germline**, and the true alleles if they are known.

**Outputs**

- **Summary**: a row for each set. With the truth, it counts the missing, spurious and correct alleles.
- **Alleles**: a row for each sequence, with the sets that hold it.
- **Tree**: how the alleles are related, marked by the sets that hold them.
- **Alleles by subject** and **heat map**: who carries what.
- **Recurring novel alleles**: those found in more than one set. An allele seen in several subjects
  is more likely to be real.
- **Pairs**: what each two sets share. With the usage of their alleles, also how many bases of an
  average clone's V would have to change to turn one into the other.

**What comes next**

To judge a novel allele, open the report of a subject who carries it.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
