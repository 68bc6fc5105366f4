<tool id="gls_airr_learn_profile" name="Learn profile" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>of somatic hypermutation from several subjects</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_2238"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        ## Paired by name: in another order, one subject's alleles would count as another's mutations.
        #set $subjects = list($reads.keys())
        #set $unpaired = sorted(set($subjects) ^ set($genotypes.keys()))
        #if $unpaired
            printf 'learn-profile: error: only one of the two collections has "%s"; give each subject the same name in both\n' $shlex.quote($unpaired[0]) >&2 && exit 1
        #else
            $link('reads', [$reads[each] for each in $subjects])
            $link('genotype', [$genotypes[each] for each in $subjects])
            @LINK_REFERENCE@
            mkdir out &&
            learn-profile --threads "\${GALAXY_SLOTS:-1}" --out out/profile.tsv
            #for $reads_path, $genotype_path in zip($paths.get('reads', []), $paths.get('genotype', []))
                --result '$reads_path' '$genotype_path'
            #end for
            @REFERENCE@
            @READ_FILTERS@
            #set $options = $thresholds
            @CLONES_OPTIONS@
        #end if
    ]]></command>
    <inputs>
        <param name="reads" type="data_collection" collection_type="list" format="@READ_FORMATS@" label="Rearrangements or reads" help="A list with an element for each subject."/>
        <param name="genotypes" type="data_collection" collection_type="list" format="@TABLE_FORMATS@" label="Genotypes" help="From Infer germline. Each subject must have the same name in both lists."/>
        <expand macro="reference" help="Use the one that the genotypes were inferred with."/>
        <expand macro="read_filters"/>
        <section name="thresholds" title="Thresholds">
            <expand macro="clones_options"/>
        </section>
    </inputs>
    <outputs>
        <expand macro="output" name="profile" format="tabular" file="profile.tsv" label="mutation profile"/>
    </outputs>
    <tests>
        <!-- Both subjects have IGHV4-34, and one each of the other genes. The lists differ in order. -->
        <test expect_num_outputs="1">
            <param name="reads">
                <collection type="list">
                    <element name="Zoë's $HOME; 1*02" value="rearrangements.tsv.gz" ftype="tabular.gz"/>
                    <element name="B" value="subject_b.fasta.gz" ftype="fasta.gz"/>
                </collection>
            </param>
            <param name="genotypes">
                <collection type="list">
                    <element name="B" value="genotype_b.tsv" ftype="tabular"/>
                    <element name="Zoë's $HOME; 1*02" value="genotype.tsv" ftype="tsv"/>
                </collection>
            </param>
            <output name="profile" ftype="tabular">
                <assert_contents>
                    <has_line_matching expression="locus\tsegment\tgene\tposition\tcontext\tpeople\t.*"/>
                    <has_line_matching expression="IGH\tV\tIGHV4-34\t\d+\t[ACGT]+\t2\t.*" min="250"/>
                    <has_line_matching expression="IGH\tV\tIGHV6-1\t\d+\t[ACGT]+\t1\t.*" min="250"/>
                    <has_line_matching expression="IGH\tV\tIGHV5-51\t\d+\t[ACGT]+\t1\t.*" min="250"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--result 'reads_2/B' 'genotype_2/B'"/>
            </assert_command>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="reads">
                <collection type="list">
                    <element name="Anaïs's $HOME; %s" value="subject_b.fasta.gz" ftype="fasta.gz"/>
                </collection>
            </param>
            <param name="genotypes">
                <collection type="list">
                    <element name="B" value="genotype_b.tsv" ftype="tabular"/>
                </collection>
            </param>
            <expand macro="test_error" text="only one of the two collections has &quot;Anaïs's $HOME; %s&quot;"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Counts how often each change arises by somatic hypermutation, at each position of each gene, in the
clones of several subjects. With this profile, **Infer germline** can better tell an allele from a
hot spot. A human profile is bundled, so learn your own for another species, or for genes that it
lacks.

**Inputs**

Two lists, with the same name for a subject in both: the subjects' reads or rearrangements, and
their genotypes. **Infer germline**, run on the first list, gives the second. Use memory or
class-switched cells of five or more subjects.

**Outputs**

- **Mutation profile**: a row for each gene, position and context, with the counts of each change.

**What comes next**

Choose it as the *Mutation profile* of **Infer germline** or **Refine genotype**, for other subjects.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
